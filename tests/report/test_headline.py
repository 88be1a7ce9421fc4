from dataclasses import replace

import pytest

from tests.report import samples
from twin.model.results import TargetResult
from twin.report.findings.advice import next_steps
from twin.report.findings.headline import key_figures, verdict_title


@pytest.mark.parametrize(
    ("name", "label", "value", "standing"),
    [
        ("pump-line", "Guaranteed cycle time", "63 s", "proven"),
        ("unbounded", "Cycle time on mean times", "63 s", "assumed"),
        ("undecided", "Worst cycle time", "63 to 75 s", "undecided"),
        ("no-upper-bound", "Worst cycle time", "at least 63 s", "undecided"),
        ("stuck", "Cycle time", "none", "stuck"),
        ("contradicted", "Checked cycle time", "63 s", "in doubt"),
        ("balance", "Planned cycle time", "57 s", "proven"),
    ],
)
def test_the_cycle_time_claims_what_is_known_and_no_more(name, label, value, standing):
    figure = key_figures(samples.SAMPLES[name])[1]
    assert (figure.label, figure.value, figure.standing) == (label, value, standing)


@pytest.mark.parametrize("proven", [True, False])
def test_without_a_guarantee_the_overrun_share_is_shown(proven):
    detail = key_figures(samples.with_critical(samples.unbounded(), proven=proven))[1].detail
    assert "Nothing is guaranteed" in detail
    assert "S2 overran the takt in 12.3 %" in detail


def test_a_number_of_stations_above_its_bound_is_undecided():
    result = samples.pump_line()
    figure = key_figures(replace(result, balance=replace(result.balance, station_bound=2)))[0]
    assert figure.standing == "undecided"
    assert "at least 2." in figure.detail


def test_without_a_guarantee_the_number_of_stations_is_not_proven_either():
    assert key_figures(samples.unbounded())[0].standing == "assumed"


@pytest.mark.parametrize(("running", "qualified"), [(70.05, False), (72, True)])
def test_a_line_that_runs_slower_than_the_takt_gets_no_plain_yes(running, qualified):
    result = samples.pump_line()
    flow = replace(result.simulation, running_cycle_time=samples.around(running, 0.1))
    assert ("slower" in verdict_title(replace(result, simulation=flow))) == qualified


def test_a_guarantee_says_so_where_the_running_line_is_slower():
    result = samples.pump_line()
    flow = replace(result.simulation, running_cycle_time=samples.around(68, 0.1))
    assert "running line is slower" in key_figures(replace(result, simulation=flow))[1].detail
    assert "running line" not in key_figures(result)[1].detail


def test_a_missing_simulation_is_said_on_the_first_screen():
    result = replace(samples.pump_line(), simulation=None)
    assert key_figures(result)[2].value == "unknown"
    assert "--time-limit" in next_steps(result)[0]


def test_the_first_plans_proof_does_not_pass_to_a_longer_line():
    result = samples.pump_line()
    first_plan = replace(result.balance, station_count=2, station_bound=2)
    figure = key_figures(replace(result, balance=first_plan))[0]
    assert (figure.value, figure.standing) == ("3", None)


def test_parallel_stations_limit_the_line_per_part():
    assert key_figures(samples.with_critical(samples.pump_line(), copies=2))[3].value == "S1"


def test_the_simulated_bottleneck_replaces_the_longest_cycle():
    result = samples.pump_line()
    first, *others = result.simulation.stations
    flows = (replace(first, bottleneck=0.7), *(replace(each, bottleneck=0.15) for each in others))
    figure = key_figures(replace(result, simulation=replace(result.simulation, stations=flows)))[-1]
    assert (figure.value, figure.standing) == ("S1", "simulated")
    assert (
        figure.detail
        == "It holds up the line 70 % of the time. The longest checked cycle is at S2."
    )


@pytest.mark.parametrize(
    ("bound", "standing"), [(63, "proven"), (64, "undecided"), (None, "undecided")]
)
def test_an_unfinished_check_counts_only_if_its_station_may_be_the_slowest(bound, standing):
    result = samples.pump_line()
    first = replace(result.stations[0], proven=False, worst_time=bound)
    result = replace(result, stations=(first, *result.stations[1:]))
    assert key_figures(result)[1].standing == standing
    assert any("--time-limit" in step for step in next_steps(result)) == (standing == "undecided")


def test_a_demand_brings_the_shifts_output_and_its_chance():
    target = TargetResult(64, None, 450, 28800)
    figure = key_figures(replace(samples.pump_line(), target=target))[3]
    assert (figure.label, figure.value) == ("Good parts in 8 h", "462")
    assert figure.detail == "80 % of shifts make the 450 wanted."


def test_copies_count_and_a_mix_is_held_against_the_takt():
    stations, cycle, _, limit = key_figures(samples.mixed())
    assert (stations.value, stations.standing) == ("4", "proven")
    assert (cycle.label, cycle.value) == ("Cycle time over the mix", "62.5 s")
    assert "One part can take 85 s" in cycle.detail
    assert "62.5 s a part over the mix" in limit.detail


def test_a_proposal_that_cannot_be_built_is_promised_nothing():
    figures = key_figures(samples.validated())
    assert [(figure.label, figure.standing) for figure in figures] == [
        ("Stations", None),
        ("Cycle time as proposed", "assumed"),
        ("Limited by", None),
    ]
    assert verdict_title(replace(samples.validated(), verdict=None)) == "The proposal has problems"


def test_a_doubt_about_the_simulation_reaches_the_first_screen():
    result = samples.pump_line()
    assert "notes" not in key_figures(result)[2].detail
    result = replace(result, simulation=replace(result.simulation, notes=("Few failures.",)))
    assert "See the notes" in key_figures(result)[2].detail
