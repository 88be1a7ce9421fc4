"""The line's short cuts give what the components give, cycle for cycle."""

from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.simulate.build import FIXED_TIMES, op, plan, planned_stations, station, switch, task
from twin.model.stations import Machine
from twin.simulate import Stuck, cycle_lengths
from twin.simulate.chance import BLOCK, Chance, fitting_grid
from twin.simulate.cycles import Method, cycle_stream, method_for


def streamed(built, fixed_plan, cycles, as_checked=False):
    grid = fitting_grid(built.times, as_checked)
    stream = cycle_stream(built, fixed_plan, Chance(1, 0, grid, as_checked))
    return [ticks * float(grid.tick) for ticks in islice(stream, cycles)]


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


def moded(length, planner="priority"):
    machine = Machine("m", 1, "x", (switch("x", "y", length), switch("y", "x", 7)))
    tasks = task("a", op("m", 1, "x"), op("n", length)), task("b", op("m", 2, "y"))
    return station(*tasks, machines=(machine,), planner=planner)


@pytest.mark.parametrize(
    ("method", "built", "fixed_plan"),
    [
        (Method.REPEAT, moded(5), None),
        (Method.SUM, station(task("a", op("m", (1, 2))), task("b", op("m", (0, 9)))), None),
        (Method.LONGEST_PATH, moded((1, 9), "best"), plan("a000", "a010", "b000")),
        (Method.EVENTS, moded((1, 9)), None),
    ],
)
def test_each_method_over_several_blocks(method, built, fixed_plan):
    cycles = 2 * BLOCK + 5
    assert method_for(built, as_checked=False) is method
    expected = cycle_lengths(built, fixed_plan, seed=1, cycles=cycles)
    assert streamed(built, fixed_plan, cycles) == pytest.approx(expected, rel=1e-12)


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
