"""Against answers that were found by other means."""

from dataclasses import replace

import pytest

from tests.data import CASES, case_rows, rows
from tests.simulate.build import plan
from twin.readers import read_scenario
from twin.simulate import cycle_lengths, simulate_line

# The others need a plan, which it takes phase 2 to find.
UNPLANNED = [row for row in rows(CASES / "stations" / "expected.csv") if row["best"]]


@pytest.mark.parametrize("row", UNPLANNED, ids=lambda row: row["file"])
def test_cycles_lie_between_best_and_worst(row):
    scenario = read_scenario(CASES / "stations" / row["file"])
    (station,) = scenario.proposal
    lengths = cycle_lengths(station, None, seed=1, cycles=300, as_checked=True)
    assert float(row["best"]) <= min(lengths) <= max(lengths) <= float(row["worst"])


@pytest.mark.parametrize("row", case_rows("flow"))
def test_throughput_is_that_of_the_markov_chain(row):
    scenario = read_scenario(CASES / "flow" / row["file"])
    stations = scenario.proposal
    plans = [plan(f"{station.tasks[0].id}000") for station in stations]
    settings = replace(scenario.simulation, parts=2500)
    flow = simulate_line(replace(scenario, simulation=settings), stations, plans)
    rate, exact = flow.throughput_per_hour, float(row["throughput_per_hour"])
    assert abs(rate.mean - exact) <= rate.high - rate.low < 0.08 * exact
    for station in flow.stations:
        assert station.working + station.blocked + station.starved + station.down == pytest.approx(
            1
        )
        assert station.working == pytest.approx(
            station.work_time.mean / flow.cycle_time.mean, rel=0.005
        )
