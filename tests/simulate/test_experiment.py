import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.simulate.build import BOUNDED_TIMES, line, op, station, switch, task, time
from twin.model.budget import Budget
from twin.model.errors import InputError, LimitError
from twin.model.flow import Estimate
from twin.model.scenario import SimulationSettings
from twin.model.stations import Machine
from twin.model.times import Exponential, span
from twin.simulate import Stuck, replications, simulate_line
from twin.simulate.estimates import Observations
from twin.simulate.line import CYCLES, WORKING
from twin.simulate.warm_up import mser

MINUTE = Exponential(Fraction(60))


def simulate(stations, seed=1, replications=10, parts=None, unit="s", **options):
    chosen = SimulationSettings(seed, replications, parts)
    return simulate_line(stations, [None] * len(stations), chosen, unit=unit, **options)


def covers(estimate, value):
    return abs(estimate.mean - value) <= estimate.high - estimate.low


@pytest.mark.parametrize("buffer", [0, 1, 1000])
@pytest.mark.parametrize(("unit", "lengths"), [("s", (41.3, 60, 0.7)), ("min", (0.1, 1, 0.3))])
def test_a_fixed_line_gives_its_rate_exactly(buffer, unit, lengths):
    flow = simulate(line(*lengths, buffer=buffer), unit=unit, parts=7)
    assert flow.throughput_per_hour == Estimate(60, 60, 60)
    assert [each.work_time.mean for each in flow.stations] == list(lengths)
    assert flow.replications == 1


def test_shares_once_the_buffer_has_filled():
    flow = simulate(line(54, 60, 15, buffer=20), takt=Fraction(54))
    assert flow.warm_up_parts >= 180
    shares = [(each.working, each.blocked, each.starved, each.down) for each in flow.stations]
    assert shares == [(0.9, 0.1, 0, 0), (1, 0, 0, 0), (0.25, 0, 0.75, 0)]
    assert [each.over_takt for each in flow.stations] == [0, 1, 0]


def test_a_line_that_has_not_settled_says_so():
    assert "not have settled" in simulate(line(50, 60, buffer=10**6)).notes[-1]


def test_a_station_without_tasks_is_a_place_for_one_part():
    flow = simulate(line(MINUTE, None, MINUTE), parts=2000)
    assert covers(flow.throughput_per_hour, 45)
    assert flow.stations[1].working == 0


def test_failures_cost_their_share_and_as_checked_switches_them_off():
    stations = line(60, failures={0: (Exponential(Fraction(540)), MINUTE)})
    flow = simulate(stations)
    assert covers(flow.throughput_per_hour, 54)
    assert flow.stations[0].down == pytest.approx(0.1, abs=0.005)
    assert flow.stations[0].work_time == Estimate(60, 60, 60)
    assert (flow.parts, flow.notes) == (5000, ())
    assert simulate(stations, as_checked=True).throughput_per_hour == Estimate(60, 60, 60)


def test_rare_failures_are_pointed_out():
    flow = simulate(line(60, failures={0: (10**9, 60)}), parts=100)
    assert "Too few failures" in flow.notes[-1]


def test_the_share_of_cycles_over_takt():
    flow = simulate(line((50, 70)), takt=Fraction(65), parts=2000)
    assert flow.stations[0].over_takt == pytest.approx(0.25, abs=0.01)


@settings(max_examples=25)
@given(st.lists(st.sampled_from(BOUNDED_TIMES), max_size=3), st.sampled_from([0, 2, 500]))
def test_as_checked_the_cycle_keeps_to_its_stated_tolerance(lengths, buffer):
    lengths = [*lengths[:1], 1, *lengths[1:]]
    flow = simulate(line(*lengths, buffer=buffer), replications=2, parts=200, as_checked=True)
    best, worst = zip(*(span(time(length)) for length in lengths), strict=True)
    spread = sum(worst) - sum(best) + flow.warm_up_parts * (max(worst) - max(best))
    tolerance = spread / flow.parts + 1e-9
    assert max(best) - tolerance <= flow.cycle_time.mean <= max(worst) + tolerance


def test_the_interval_is_students():
    cycles = np.array([61.0, 58, 64, 60])
    tallies = np.zeros((4, 1, 8))
    tallies[:, 0, WORKING], tallies[:, 0, CYCLES] = 100 * cycles, 100
    estimate = Observations(tallies, Fraction(1), exact=False).cycle_time()
    expected = stats.t.interval(0.95, 3, cycles.mean(), stats.sem(cycles))
    assert (estimate.low, estimate.high) == pytest.approx(expected)


def test_mser_drops_the_transient_and_no_more():
    assert mser([9, 7, 5, 3] + [1, 2] * 20) == 4
    assert mser([0.1] * 40) == 0


def test_one_replication_gets_its_interval_from_batches():
    flow = simulate(line(MINUTE, MINUTE), replications=1)
    assert covers(flow.throughput_per_hour, 40)
    assert "batches" in flow.notes[0]


def test_the_seed_decides():
    first, again, other = (simulate(line(MINUTE, MINUTE), seed, parts=50) for seed in (1, 1, 2))
    assert first == again
    assert first.cycle_time != other.cycle_time


def test_the_number_of_jobs_changes_nothing(monkeypatch):
    monkeypatch.setattr(replications, "_WORTH_PROCESSES_MICROSECONDS", 0)
    stations = line(MINUTE, (50, 70), failures={1: (600, MINUTE)})
    assert simulate(stations, parts=200, budget=Budget(jobs=2)) == simulate(stations, parts=200)


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})\n"
        "from build import line\n"
        "from twin.model.budget import Budget\n"
        "from twin.model.scenario import SimulationSettings\n"
        "from twin.simulate import replications, simulate_line\n"
        "replications._WORTH_PROCESSES_MICROSECONDS = 0\n"
        "print(simulate_line(line((1, 2)), [None], SimulationSettings(parts=20), unit='s',"
        " budget=Budget(jobs=2)).replications)\n",
        encoding="utf-8",
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("10\n", "")


def test_ctrl_c_keeps_the_replications_that_have_ended():
    def progress(message):
        if "3 of" in message:
            raise KeyboardInterrupt

    budget = Budget(progress=progress)
    flow = simulate(line(MINUTE), parts=100, budget=budget)
    assert budget.interrupted.is_set()
    assert flow.notes == ("The run was interrupted after 3 of 10 replications.",)
    assert flow.cycle_time == simulate(line(MINUTE), replications=3, parts=100).cycle_time


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_time_limit_ends_a_replication_under_way(jobs):
    with pytest.raises(LimitError, match="time limit"):
        simulate(line(MINUTE), parts=10**12, budget=Budget.of(0.2, jobs))


def test_a_stuck_station_stops_the_line():
    one_way = (Machine("m", 1, "x", (switch("x", "y", 1),)),)
    built = station(task("a", op("m", (1, 2), "x"), op("m", 1, "y")), machines=one_way)
    with pytest.raises(Stuck, match="Station S gets stuck in cycle 2"):
        simulate([*line(5), built])


@pytest.mark.parametrize(
    ("stations", "options", "message"),
    [
        (line(0, None), {}, "No task takes any time"),
        (line(1, failures={0: (0, 1)}), {}, "never works"),
        (line(MINUTE), {"replications": 1, "parts": 1}, "Too few parts"),
    ],
)
def test_what_cannot_be_measured_is_refused(stations, options, message):
    with pytest.raises(InputError, match=message):
        simulate(stations, **options)
