"""The line's short cuts give what the components give, cycle for cycle."""

from itertools import chain, islice, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.simulate.build import FIXED_TIMES, op, plan, planned_stations, station, switch, task
from twin.model.stations import Machine
from twin.simulate import Stuck, cycle_lengths
from twin.simulate.chance import BLOCK, SUBTICKS, Chance, fitting_grid
from twin.simulate.cycles import cycle_stream, profile
from twin.simulate.sampled import sampled_station
from twin.simulate.short_cuts import Method, method_for


def streamed(built, fixed_plan, cycles, as_checked=False):
    grid = fitting_grid(built.times, as_checked)
    stream = cycle_stream(built, fixed_plan, Chance(1, 0, grid, as_checked))
    return [ticks * float(grid.tick) for ticks, _ in islice(stream, cycles)]


@settings(max_examples=max(300, settings().max_examples))
@given(planned_stations() | planned_stations(FIXED_TIMES), st.booleans())
def test_on_random_stations(planned, as_checked):
    try:
        expected = cycle_lengths(*planned, seed=1, cycles=12, as_checked=as_checked)
    except Stuck:
        with pytest.raises(Stuck):
            streamed(*planned, 12, as_checked)
    else:
        assert streamed(*planned, 12, as_checked) == pytest.approx(expected, rel=1e-12)


@settings(max_examples=max(150, settings().max_examples))
@given(planned_stations())
def test_changeover_time_is_when_no_operation_is_being_worked(planned):
    chance = Chance(1, 0, fitting_grid(planned[0].times, False), False)
    simulated = sampled_station(*planned, chance)
    try:
        cycles = [simulated.run_cycle().runs for _ in range(6)]
        stream = list(islice(cycle_stream(*planned, chance), 6))
    except Stuck:
        return
    for runs, (_, changeover) in zip(cycles, stream, strict=True):
        worked = [(run.at + run.changeover, run.at + run.length) for run in runs]
        pieces = pairwise(sorted({0, *chain(*worked)}))
        gaps = [b - a for a, b in pieces if not any(s <= a < e for s, e in worked)]
        assert changeover == pytest.approx(sum(gaps) / SUBTICKS, abs=1e-9)


def moded(length, planner="priority", execution="concurrent"):
    machine = Machine("m", 1, "x", (switch("x", "y", length), switch("y", "x", 7)))
    tasks = task("a", op("m", 1, "x"), op("n", length)), task("b", op("m", 2, "y"))
    return station(*tasks, machines=(machine,), planner=planner, execution=execution)


@pytest.mark.parametrize(
    ("method", "built", "fixed_plan"),
    [
        (Method.REPEAT, moded(5), None),
        (Method.SUM, station(task("a", op("m", (1, 2))), task("b", op("m", (0, 9)))), None),
        (Method.SUM, moded((1, 9), execution="sequential"), None),
        (Method.SUM, station(task("a", op("m", (1, 2))), task("b", op("n", 1), after="a")), None),
        (Method.LONGEST_PATH, moded((1, 9), "best"), plan("a000", "a010", "b000")),
        (Method.EVENTS, moded((1, 9)), None),
    ],
)
def test_each_method_over_several_blocks(method, built, fixed_plan):
    cycles = 2 * BLOCK + 5
    assert method_for(built, as_checked=False) is method
    expected = cycle_lengths(built, fixed_plan, seed=1, cycles=cycles)
    assert streamed(built, fixed_plan, cycles) == pytest.approx(expected, rel=1e-12)


def test_the_mean_of_a_sum_is_exact_and_leaves_out_the_start_up():
    built = moded((1, 9), execution="sequential")
    chance = Chance(1, 0, fitting_grid(built.times, False), False)
    assert profile(built, None, chance) == (7 + 1 + 5 + 5 + 2, True, False)


def test_modes_that_repeat_every_second_cycle():
    """Whichever mode the mill is in decides the race for k, and the loser sets the next mode."""
    machine = Machine("m", 1, "x", (switch("x", "y", 2), switch("y", "x", 3)))
    built = station(
        task("lead", op("m", 1, "x")),
        task("a", op("k", 10), op("m", 1, "x"), after="lead"),
        task("b", op("n", 2), op("k", 10), op("m", 1, "y")),
        machines=(machine,),
    )
    assert streamed(built, None, 6) == cycle_lengths(built, None, seed=1, cycles=6) == [24, 26] * 3
