from dataclasses import replace

import pytest

from tests.report import samples
from twin.model.results import Discrepancy
from twin.report.advice import about, next_steps
from twin.report.headline import key_figures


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
    assert (figure.standing, figure.detail[-11:]) == ("undecided", "at least 2.")


def test_the_first_plans_proof_does_not_pass_to_a_longer_line():
    result = samples.pump_line()
    first_plan = replace(result.balance, station_count=2, station_bound=2)
    figure = key_figures(replace(result, balance=first_plan))[0]
    assert (figure.value, figure.standing) == ("3", None)


def test_parallel_stations_limit_the_line_per_part():
    assert key_figures(samples.with_critical(samples.pump_line(), copies=2))[3].value == "S1"


def test_a_station_that_failures_keep_busy_is_named():
    result = samples.pump_line()
    first, *others = result.simulation.stations
    flows = (replace(first, working=0.8, down=0.2), *others)
    result = replace(result, simulation=replace(result.simulation, stations=flows))
    assert "S1 is the busiest" in key_figures(result)[3].detail


def test_a_doubt_about_the_simulation_reaches_the_first_screen():
    result = samples.pump_line()
    assert "notes" not in key_figures(result)[2].detail
    result = replace(result, simulation=replace(result.simulation, notes=("Few failures.",)))
    assert "See the notes" in key_figures(result)[2].detail


def test_what_limits_the_line_is_to_be_mended_first():
    elsewhere = Discrepancy("estimate", "S3", "Slower.", 20, "Narrow the range.")
    result = samples.pump_line()
    steps = next_steps(replace(result, discrepancies=(elsewhere, *result.discrepancies)))
    assert steps == ["S2: Plan with 63 s.", "Add a buffer after S1.", "S3: Narrow the range."]


def test_a_contradiction_silences_other_advice():
    (step,) = next_steps(samples.contradicted())
    assert step.startswith("Report this defect")


def test_a_remark_names_its_station_once():
    assert about(["S1"], "S1 waits.") == "S1 waits."
    assert about(["S1"], "It waits for S12.") == "S1: It waits for S12."
