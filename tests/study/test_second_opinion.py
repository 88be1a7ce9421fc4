"""From a scenario file to the verdict on its output, its waterfall and its losses."""

import pytest

import twin
from tests.scenario_text import write_scenario
from twin.model.errors import LimitError
from twin.study import second_opinion

TWO_STATIONS = """
rules: [{apart: [a, b]}]
tasks:
  - {id: a, time: 60}
  - {id: b, time: 40, after: a}
simulation: {parts: 500}
"""
SHIFT = "shift: {length: 8 h, breaks: [{at: 4 h, duration: 30 min}]}"
FAILING = "stations: [{failures: {mtbf: 540, mttr: 60}}]\n"


@pytest.fixture
def run(tmp_path):
    return lambda text: twin.run(write_scenario(tmp_path, text), out=None, jobs=1)


def demand(parts):
    return f"target: {{demand: {parts}, available_time: 7.5 h}}\n"


def losses(result):
    return [found for found in result.discrepancies if found.kind == "loss"]


def test_breaks_do_not_count_against_a_demand_a_second_time(run, tmp_path):
    result = run(TWO_STATIONS + demand(450) + f"line: {{{SHIFT}}}")
    assert (result.verdict, result.simulation.throughput_per_hour.mean) == ("meets", 56.25)
    assert losses(result) == []
    assert twin.simulate_line(tmp_path / "line.yaml").verdict == "meets"


@pytest.mark.parametrize(
    ("effect", "cause"),
    [
        (FAILING, "failures"),
        ("line: {scrap: 0.05}", "scrap"),
        ("line: {transfer: 30 s}", "transfer times"),
    ],
)
def test_a_demand_missed_in_simulation_names_the_loss(run, effect, cause):
    result = run(TWO_STATIONS + demand(440) + effect)
    assert (result.verdict, result.cycle_time) == ("misses", 60)
    assert result.reason.endswith(f"mainly because of {cause}.")
    assert cause in losses(result)[0].message


def test_an_interval_across_the_takt_is_undecided_after_more_replications(run):
    result = run(TWO_STATIONS.replace("40", "1") + demand(405) + FAILING)
    assert (result.verdict, result.simulation.replications) == ("undecided", 100)


def test_a_failure_too_rare_to_be_seen_leaves_a_tight_demand_undecided(run):
    rare = "stations: [{failures: {mtbf: 10000 h, mttr: 1000 h}}]\n"
    assert run(TWO_STATIONS + demand(440) + rare).verdict == "undecided"
    assert run(TWO_STATIONS + demand(300) + rare).verdict == "meets"


def test_a_demand_is_undecided_without_a_simulation(run, monkeypatch):
    def too_late(*arguments, **options):
        raise LimitError("The time limit came.")

    monkeypatch.setattr(second_opinion, "simulate_line", too_late)
    assert run(TWO_STATIONS + demand(300)).verdict == "undecided"


def test_a_cycle_time_is_met_on_the_checked_time_with_a_warning(run):
    result = run(TWO_STATIONS + "target: {cycle_time: 60}\n" + FAILING)
    assert result.verdict == "meets"
    assert "slower than the takt" in result.reason
    own = next(found for found in losses(result) if found.station)
    assert (own.station, own.size) == ("S1", pytest.approx(60 / 9, rel=0.1))


def test_the_waterfall_leads_from_the_plan_to_the_simulated_rate(run):
    result = run(
        f"""
        target: {{stations: 2}}
        tasks:
          - {{id: a, time: 50, operations: [{{machine: operator, time: {{min: 50, max: 70}}}}]}}
          - {{id: b, time: 40, after: a}}
        line: {{{SHIFT}, scrap: 0.02, failures: {{mtbf: 1 h, mttr: 2 min}}}}
        simulation: {{parts: 500}}
        """
    )
    steps = result.simulation.waterfall
    assert [step.cycle_time for step in steps[:3]] == [50, 70, 60]
    assert sum(step.size.mean for step in steps) == pytest.approx(result.simulation.cycle_time.mean)
    assert steps[-1].throughput_per_hour == result.simulation.throughput_per_hour.mean
    of_the_line = [found.size for found in losses(result) if found.station is None]
    assert of_the_line == [step.size.mean for step in steps if step.effect in ("failures", "scrap")]


def test_noise_is_no_loss(run):
    text = "target: {stations: 1}\ntasks: [{id: a, time: {distribution: exponential, mean: 9}}]\n"
    assert losses(run(text)) == []


def test_times_side_by_side_average_more_than_their_means(run):
    """The larger of two exponential times has one and a half times their mean."""
    result = run(
        """
        target: {stations: 1}
        machines: {operator: {count: 2}}
        tasks:
          - {id: a, time: {distribution: exponential, mean: 60}}
          - {id: b, time: {distribution: exponential, mean: 60}}
        """
    )
    assert [found.size for found in losses(result)] == pytest.approx([30, 30], abs=1)
    assert all("varying times" in found.message for found in losses(result))


def test_a_paced_line_without_a_takt_moves_at_its_checked_time(tmp_path):
    text = "tasks: [{id: a, time: {min: 50, max: 70}}]\nstations: [{tasks: a}]\nline: {paced: true}"
    flow = twin.simulate_line(write_scenario(tmp_path, text)).simulation
    assert (flow.pace, flow.overruns) == (70, 0)
    assert flow.cycle_time.mean == pytest.approx(70)


@pytest.mark.parametrize(
    ("modes", "cause"), [("bb", "once after start-up"), ("ab", "changeovers take 12 s")]
)
def test_a_changeover_at_start_up_is_told_from_one_in_every_cycle(tmp_path, modes, cause):
    text = f"""
        machines:
          mill:
            initial_mode: a
            changeovers: [{{from: a, to: b, time: 6}}, {{from: b, to: a, time: 6}}]
        tasks:
          - {{id: x, operations: [{{machine: mill, mode: {modes[0]}, time: 5}}]}}
          - {{id: y, after: x, operations: [{{machine: mill, mode: {modes[1]}, time: 5}}]}}
        """
    (found,) = twin.check_line(write_scenario(tmp_path, text), stations=1).discrepancies
    assert cause in found.message
