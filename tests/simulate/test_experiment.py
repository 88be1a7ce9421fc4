import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.simulate.build import (
    BOUNDED_TIMES,
    MINUTE,
    covers,
    line,
    op,
    shift,
    simulate,
    station,
    switch,
    task,
    time,
)
from twin.model.budget import Budget
from twin.model.errors import InputError, LimitError
from twin.model.flow import Estimate
from twin.model.scenario import Target
from twin.model.stations import Machine
from twin.model.times import Empirical, Exponential, Gamma, Normal, span
from twin.simulate import Stuck, cycle_lengths
from twin.simulate.statistics import replications
from twin.simulate.statistics.intervals import half_width, proportion
from twin.simulate.statistics.warm_up import mser


@pytest.mark.parametrize("buffer", [0, 1, 1000])
@pytest.mark.parametrize(("unit", "lengths"), [("s", (41.3, 60, 0.7)), ("min", (0.1, 1, 0.3))])
def test_a_fixed_line_gives_its_rate_exactly(buffer, unit, lengths):
    flow = simulate(line(*lengths, buffer=buffer), unit=unit, parts=7)
    assert flow.throughput_per_hour == Estimate(60, 60, 60)
    assert [each.work_time.mean for each in flow.stations] == list(lengths)
    assert flow.replications == 1


def test_shares_once_the_buffer_has_filled():
    flow = simulate(line(54, 60, 15, buffer=20), target=Target(Fraction(54)))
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


def test_many_stations_that_seldom_fail_are_enough_unless_one_stops_for_longer():
    failures = dict.fromkeys(range(30), (Exponential(Fraction(3000)), 10))
    failures[0] = Exponential(Fraction(30_000)), 600
    flow = simulate(line(*[60] * 30, failures=failures), replications=4, parts=200)
    assert flow.rare_failures == ("S1",)


def test_the_share_of_cycles_over_takt():
    flow = simulate(line((50, 70)), target=Target(Fraction(65)), parts=2000)
    assert flow.stations[0].over_takt == pytest.approx(0.25, abs=0.01)


@settings(max_examples=25)
@given(st.lists(st.sampled_from(BOUNDED_TIMES), max_size=3), st.sampled_from([0, 2, 500]))
def test_as_checked_the_cycle_keeps_to_its_stated_tolerance(lengths, buffer):
    lengths = [*lengths[:1], 1, *lengths[1:]]
    flow = simulate(line(*lengths, buffer=buffer), replications=2, parts=200, as_checked=True)
    best, worst = zip(*(span(time(length)) for length in lengths), strict=True)
    tolerance = (sum(worst) - sum(best)) / flow.parts + 1e-9
    assert max(best) - tolerance <= flow.cycle_time.mean <= max(worst) + tolerance


def test_the_interval_is_students():
    cycles = np.array([61.0, 58, 64, 60])
    _, high = stats.t.interval(0.95, 3, cycles.mean(), stats.sem(cycles))
    assert half_width(100 * cycles, np.full(4, 100.0)) == pytest.approx(high - cycles.mean())


@pytest.mark.parametrize("hits", [0, 17, 40])
def test_the_interval_of_a_chance_is_wilsons(hits):
    found, expected = proportion(hits, 40), stats.binomtest(hits, 40).proportion_ci(method="wilson")
    assert (found.low, found.high) == pytest.approx(tuple(expected), abs=1e-6)


@pytest.mark.parametrize(
    ("length", "sd"),
    [
        (Gamma(Fraction(60), Fraction(40)), 40),
        (Normal(Fraction(60), Fraction(20)), 20),
        (Empirical(tuple(map(Fraction, (50, 50, 50, 90)))), 300**0.5),
    ],
)
def test_a_distribution_has_its_mean_and_spread_and_is_never_negative(length, sd):
    lengths = np.array(cycle_lengths(line(length)[0], None, seed=1, cycles=5000))
    assert lengths.mean() == pytest.approx(60, abs=3 * sd / 5000**0.5)
    assert lengths.std() == pytest.approx(sd, rel=0.04)
    assert lengths.min() >= 0


def test_it_runs_on_to_a_precision_and_keeps_the_replications_it_had():
    rough, fine = (simulate(line(MINUTE), parts=100, precision=each) for each in (None, 0.02))
    rate = fine.throughput_per_hour
    assert rate.high <= 1.02 * rate.mean
    assert rough.throughput_per_hour.high > 1.02 * rough.throughput_per_hour.mean
    assert fine.throughputs[:10] == rough.throughputs
    assert stats.hmean(fine.throughputs) == pytest.approx(rate.mean)


def test_a_precision_out_of_reach_is_said_to_be():
    assert "not the 0.1 %" in simulate(line(MINUTE), parts=5, precision=0.001).notes[0]


def test_the_default_length_sees_enough_failures():
    flow = simulate(line(60, 60, failures={1: (Exponential(Fraction(50_000)), 600)}))
    assert flow.parts > 5000
    assert flow.notes == ()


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
    options = {"parts": 200, "checked_cycle": Fraction(70), "shift": shift(3600, (600, 300))}
    assert simulate(stations, budget=Budget(jobs=2), **options) == simulate(stations, **options)


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})\n"
        "from build import line, simulate\n"
        "from twin.model.budget import Budget\n"
        "from twin.simulate.statistics import replications\n"
        "replications._WORTH_PROCESSES_MICROSECONDS = 0\n"
        "print(simulate(line((1, 2)), parts=20, budget=Budget(jobs=2)).replications)\n",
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


def test_a_pilot_that_runs_out_of_time_is_pointed_out(monkeypatch):
    monkeypatch.setattr(Budget, "share", lambda budget, fraction: Budget.of(0))
    assert "time limit cut short" in simulate(line(MINUTE), parts=50).notes[0]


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
        (line(1, 1, scrap={0: 0.99, 1: 0.99}), {}, "Fewer than 1 in 1000"),
        (line(MINUTE), {"replications": 1, "parts": 1}, "Too few parts"),
    ],
)
def test_what_cannot_be_measured_is_refused(stations, options, message):
    with pytest.raises(InputError, match=message):
        simulate(stations, **options)
