"""Scrap, transfers, pacing and shifts, and the waterfall through them, against formulas."""

import math
from fractions import Fraction

import pytest
from scipy import stats

from tests.simulate.build import MINUTE, covers, line, op, shift, simulate, station, switch, task
from twin.model.flow import Estimate
from twin.model.scenario import Target
from twin.model.stations import Machine
from twin.model.times import Exponential
from twin.simulate import preparation
from twin.simulate.statistics import sizes

HOUR = 3600
DAY_SHIFT = shift(8 * HOUR, (2 * HOUR, 900), (5 * HOUR, 900))
FAILING = Exponential(Fraction(1200)), Exponential(Fraction(200))


def demand(parts, hours):
    return Target(demand=Fraction(parts), available_time=Fraction(hours * HOUR))


def everything(**options):
    stations = line(
        MINUTE, (40, 70), 50, buffer=1, failures={1: FAILING}, scrap={1: 0.1}, transfer=45
    )
    return simulate(stations, parts=500, shift=DAY_SHIFT, checked_cycle=Fraction(70), **options)


@pytest.mark.parametrize("buffer", [0, 3])
@pytest.mark.parametrize(("unit", "cycle", "length"), [("s", 60, 8 * HOUR), ("min", 0.1, 48)])
def test_a_shift_counts_480_parts_not_479(buffer, unit, cycle, length):
    output = simulate(line(*[cycle] * 3, buffer=buffer), unit=unit, shift=shift(length)).shift
    assert output.percentile_5 == output.output.mean == output.percentile_95 == 480
    assert output.sd == 0


@pytest.mark.parametrize(("parts", "chance"), [(450, 1), (451, 0)])
def test_breaks_count_once(parts, chance):
    flow = simulate(line(60, 30), shift=DAY_SHIFT, target=demand(parts, 7.5))
    assert (flow.throughput_per_hour.mean, flow.running_cycle_time.mean) == (450 / 8, 60)
    shift = flow.shift
    assert (shift.percentile_5, shift.demand, shift.chance.mean) == (450, parts, chance)
    assert (flow.stations[1].working, flow.stations[1].on_break) == (15 / 32, 1 / 16)


def test_a_shifts_output_on_one_exponential_station_is_poisson():
    output = simulate(line(MINUTE), target=demand(55, 1)).shift
    assert covers(output.chance, stats.poisson.sf(54, 60))
    assert output.sd == pytest.approx(math.sqrt(60), rel=0.08)
    percentiles = output.percentile_5, output.percentile_95
    assert percentiles == pytest.approx(stats.poisson.ppf([0.05, 0.95], 60), abs=1)


def test_a_shift_far_longer_than_the_run_is_not_counted():
    flow = simulate(line(MINUTE), parts=100, target=demand(100_000, 2000))
    assert flow.shift is None
    assert "per shift" in flow.notes[0]


@pytest.mark.parametrize(("at", "rate"), [(0, 60), (1, 48), (2, 48)])
def test_scrap_costs_output_only_from_the_bottleneck_on(at, rate):
    flow = simulate(line(5, 60, 5, buffer=5, scrap={at: 0.2}), parts=1000)
    assert covers(flow.throughput_per_hour, rate)
    assert flow.stations[at].scrap == pytest.approx(0.2, abs=0.015)


@pytest.mark.parametrize(
    ("buffer", "transfer", "cycle"), [(0, 30, 90), (1, 30, 60), (1, 100, 80), (10, 1040, 100)]
)
def test_a_part_in_transfer_holds_a_place(buffer, transfer, cycle):
    flow = simulate(line(10, 60, buffer=buffer, transfer=transfer))
    assert flow.cycle_time == Estimate(cycle, cycle, cycle)


def test_buffer_level_and_bottleneck_of_two_exponential_stations():
    """Equal stations spend as long in each of the b + 3 states of their Markov chain."""
    flow = simulate(line(MINUTE, MINUTE, buffer=2), parts=2000)
    assert flow.stations[0].buffer_level == pytest.approx((0 + 0 + 1 + 2 + 2) / 5, abs=0.04)
    assert covers(flow.work_in_progress, 1 + 1 + 4 / 5)
    assert flow.stations[0].bottleneck == pytest.approx(0.5, abs=0.04)


def test_the_bottleneck_may_be_a_quick_station_that_fails():
    flow = simulate(line(60, 50, buffer=20, failures={1: (600, MINUTE)}), parts=500)
    assert flow.bottleneck == "S1"
    flow = simulate(line(60, 50, buffer=20, failures={1: (100, MINUTE)}), parts=500)
    assert (flow.bottleneck, flow.stations[1].bottleneck) == ("S2", 1)


def test_changeovers_have_a_share_of_their_own():
    machine = Machine("m", 1, "x", (switch("x", "y", 4), switch("y", "x", 6)))
    built = station(task("a", op("m", 10, "x"), op("m", 20, "y")), machines=(machine,))
    flow = simulate([built, *line(80)]).stations[0]
    assert (flow.working, flow.changeover, flow.blocked) == pytest.approx((3 / 8, 1 / 8, 1 / 2))


def test_a_paced_beat_is_the_longest_of_the_pace_and_the_work():
    flow = simulate(line((50, 70), (50, 70)), 2, parts=500, paced=True, target=Target(Fraction(60)))
    assert flow.overruns == pytest.approx(1 - 0.5**2, abs=0.015)
    assert covers(flow.cycle_time, 60 + 20 * (0.5 - (1 - 0.5**3) / 3))


def test_without_a_takt_the_checked_time_and_the_move_set_the_pace():
    flow = simulate(line(50, 40, buffer=2, transfer=5), paced=True, checked_cycle=Fraction(50))
    assert (flow.pace, flow.cycle_time.mean, flow.overruns) == (55, 55, 0)
    assert (flow.work_in_progress.mean, flow.lead_time.mean) == (2, 110)
    assert "buffers stay empty" in flow.notes[-1]


@pytest.mark.parametrize("paced", [False, True])
def test_littles_law_holds_and_the_states_sum_to_one(paced):
    stations = line(MINUTE, (40, 70), 50, buffer=3, failures={1: FAILING}, transfer=20)
    flow = simulate(stations, parts=1000, paced=paced, shift=DAY_SHIFT, target=demand(300, 7.5))
    in_progress = flow.lead_time.mean / flow.cycle_time.mean
    assert flow.work_in_progress.mean == pytest.approx(in_progress, rel=0.005)
    for each in flow.stations:
        waiting = each.blocked + each.starved + each.down + each.on_break
        assert each.working + each.changeover + waiting == pytest.approx(1)


@pytest.mark.parametrize("paced", [False, True])
def test_as_checked_switches_off_what_the_checker_does_not_know(paced):
    stations = line(60, 50, failures={0: FAILING}, scrap={1: 0.1}, transfer=45)
    options = {"shift": DAY_SHIFT, "target": demand(100, 7.5), "paced": paced}
    assert simulate(stations, as_checked=True, **options).cycle_time == Estimate(60, 60, 60)


@pytest.mark.parametrize("affordable", [0, 10**9])
@pytest.mark.parametrize(("paced", "first"), [(False, "waiting"), (True, "pacing")])
def test_the_waterfalls_steps_add_up(paced, first, affordable, monkeypatch):
    monkeypatch.setattr(sizes, "_WATERFALL", affordable)
    flow = everything(paced=paced)
    effects = [step.effect for step in flow.waterfall]
    assert effects == ["variation", first, "transfer", "failures", "scrap", "breaks"]
    assert flow.waterfall[-1].cycle_time == flow.cycle_time.mean
    total = 70 + sum(step.size.mean for step in flow.waterfall)
    assert total == pytest.approx(flow.cycle_time.mean, rel=1e-12)


def test_each_step_has_the_size_that_theory_gives():
    stations = line((50, 70), failures={0: (Exponential(Fraction(540)), MINUTE)}, scrap={0: 0.2})
    variation, failures, scrap = simulate(
        stations, parts=2000, checked_cycle=Fraction(70)
    ).waterfall
    assert variation.size == Estimate(-10, -10, -10)
    assert covers(failures.size, 60 / 9)
    assert covers(scrap.size, 60 / 0.9 / 4)


def test_shared_random_numbers_show_a_step_far_smaller_than_the_lines_own_noise():
    stations = line(MINUTE, MINUTE, failures={0: (6000, 6)})
    flow = simulate(stations, parts=1000, checked_cycle=Fraction(60))
    _, waiting, failures = flow.waterfall
    assert covers(waiting.size, 30)
    assert (
        0
        < failures.size.low
        < failures.size.high
        < (flow.cycle_time.high - flow.cycle_time.low) / 10
    )
    assert flow.cycle_time == simulate(stations, parts=1000).cycle_time


def test_an_absent_effect_costs_no_simulation(monkeypatch):
    monkeypatch.delattr(preparation, "Departures")
    flow = simulate(line(60, 50, transfer=15), shift=DAY_SHIFT, checked_cycle=Fraction(60))
    steps = [(step.effect, step.size.mean) for step in flow.waterfall]
    assert steps == [("variation", 0), ("transfer", 5), ("breaks", pytest.approx(65 / 15))]
