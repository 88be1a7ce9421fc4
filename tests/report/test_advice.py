from dataclasses import replace

import pytest

from tests.report import samples
from twin.model.results import Bar, Discrepancy, LoopStep, Mending, OtherLine, TargetResult
from twin.report.findings.advice import next_steps
from twin.report.findings.remarks import about, minor_discrepancies

LINE = samples.pump_line()
STEADY = replace(LINE, simulation=replace(LINE.simulation, shift=None), discrepancies=())


def test_the_moves_lead_for_a_broken_proposal():
    first, second = next_steps(samples.validated())
    assert first.startswith("Move “Press in shaft seal” from S1 to S3; put “Label” at S3.")
    assert "from 59 s to 57 s" in second


def test_where_no_moves_help_the_line_that_does_is_named():
    result = replace(
        samples.validated(),
        mending=Mending("No moves can mend it.", True, 0),
        best_for_target=OtherLine(4, 48, ()),
    )
    assert "Plan for 4 stations, at a cycle time of 48 s" in next_steps(result)[0]


@pytest.mark.parametrize(("running", "offered"), [(63, True), (68, False)])
def test_a_station_is_saved_only_if_the_losses_leave_room(running, offered):
    flow = replace(STEADY.simulation, running_cycle_time=samples.around(running, 0.1))
    result = replace(STEADY, problems=(), simulation=flow, best_for_target=OtherLine(2, 69, ()))
    assert any("save 1 station" in step for step in next_steps(result)) == offered


def test_losses_are_ranked_by_their_worth_and_trifles_left_out():
    losses = tuple(
        Discrepancy("loss", None, "Lost.", size, remedy)
        for size, remedy in ((0.3, "Trifle."), (6.24, "Buffer."), (12.48, "Repair."))
    )
    steps = next_steps(replace(STEADY, discrepancies=losses), limit=9)
    assert steps[:2] == [
        "Repair. At stake: 14 parts/h (25 %).",
        "Buffer. At stake: 6.4 parts/h (11 %).",
    ]
    assert "Trifle" not in "".join(steps)


def test_a_station_that_limits_nothing_gets_no_advice():
    elsewhere = Discrepancy("estimate", "S3", "Slower.", 20, "Narrow the range.")
    assert next_steps(replace(STEADY, discrepancies=(elsewhere,))) == next_steps(STEADY)


def test_a_saving_counts_only_until_the_next_station_takes_over():
    tasks = tuple(replace(task, category="waste") for task in LINE.tasks)
    (step,) = next_steps(replace(STEADY, tasks=tasks))
    assert step.startswith("Cut the waste at S2")
    assert "by up to 11 s" in step


def test_the_task_to_shorten_lies_on_the_critical_path():
    # The longer task, bore, ends on its own robot while face still has 28 s to go.
    bars = (Bar("bore", "1", "robot", 1, 0, 0, 35), Bar("face", "1", "mill", 1, 0, 0, 63))
    tasks = tuple(replace(t, category="waste") if t.id == "bore" else t for t in LINE.tasks)
    (step,) = next_steps(samples.with_critical(replace(STEADY, tasks=tasks), worst_cycle=bars))
    assert step.startswith("For more output, speed up S2, beginning with “Face flange”.")


def test_a_station_is_saved_where_the_first_plan_broke_the_takt():
    first, second = ("load", "wash", "face"), ("bore", "seal", "test", "label")
    plan = replace(LINE.balance, station_count=2, assignment=(first, second))
    loop = (
        LoopStep(1, "S1", first, 66, 69, "exceeded", ""),
        LoopStep(1, "S2", second, 68, 74, "exceeded", ""),
    )
    step = next_steps(replace(STEADY, balance=plan, loop=loop))[0]
    assert step.startswith("To save 1 station, take 4 s out of “Bore bearing seat”, ")


def test_a_missed_demand_is_put_in_cycle_time_and_overtime():
    flow = replace(STEADY.simulation, running_cycle_time=samples.around(77, 0.1))
    target = TargetResult(70, None, 360, 25200)
    step = next_steps(replace(STEADY, verdict="misses", target=target, simulation=flow))[0]
    assert "about 56 s" in step  # 63 s - 7 s
    assert "about 42 min longer" in step  # 360 parts * 7 s


def test_more_stations_are_not_offered_against_a_loss_that_they_cannot_make_up():
    flow = replace(STEADY.simulation, running_cycle_time=samples.around(103, 0.1))
    assert "If the losses stay" not in "".join(next_steps(replace(STEADY, simulation=flow)))


def test_a_line_paced_by_its_takt_gains_nothing_from_a_quicker_station():
    assert next_steps(replace(STEADY, simulation=replace(STEADY.simulation, pace=70))) == []


def test_a_line_without_chance_is_called_optimistic():
    def fixed(flow):
        return replace(flow, failures=0, work_time=samples.around(50, 0))

    flow = replace(STEADY.simulation, stations=tuple(map(fixed, STEADY.simulation.stations)))
    assert next_steps(replace(STEADY, simulation=flow))[-1].startswith("Expect less")
    assert "Expect less" not in "".join(next_steps(STEADY))


def test_a_missed_takt_names_the_time_to_take_out():
    result = replace(STEADY, verdict="misses", target=TargetResult(60, 3), cycle_time_bound=63)
    assert next_steps(result)[0] == "To keep the takt, take 3 s out of S2; or allow more stations."


def test_short_shifts_and_slow_products_are_warned_of():
    overtime, batches, *_ = next_steps(samples.mixed())
    assert overtime.startswith("Keep about 10 min of overtime")
    assert batches.startswith("Do not run Large in batches: at S2 it takes up to 85 s")


def test_a_contradiction_silences_other_advice():
    (step,) = next_steps(samples.contradicted())
    assert step.startswith("Report this defect")


@pytest.mark.parametrize(("takt", "minor"), [(70, True), (62, False)])
def test_a_small_error_is_minor_unless_it_breaks_the_takt(takt, minor):
    found = Discrepancy("estimate", "S2", "Slower.", 2)
    result = samples.with_critical(LINE, coarse_time=61)
    result = replace(result, target=TargetResult(takt), discrepancies=(found,))
    assert minor_discrepancies(result) == [found] * minor


def test_a_remark_names_its_station_once():
    assert about("S1", "S1 waits.") == "S1 waits."
    assert about("S1", "It waits for S12.") == "S1: It waits for S12."


def test_an_unproven_heap_of_moves_is_not_the_first_advice():
    result = samples.validated()
    mending = replace(result.mending, proven=False, moves=result.mending.moves * 4)
    first, second, *_ = next_steps(replace(result, mending=mending))
    assert first.startswith("To keep the takt, take 3 s out of S2")
    assert second.startswith("The 8 moves")
