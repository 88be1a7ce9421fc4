"""Parallel copies, against a Markov chain and by hand."""

from fractions import Fraction
from itertools import cycle, repeat

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.simulate.build import MINUTE, copied, covers, line, simulate
from twin.model.budget import Budget
from twin.model.scenario import Target
from twin.simulate.line import stage as column
from twin.simulate.line.free_flow import FreeFlowLine
from twin.simulate.line.paced import PacedLine
from twin.simulate.line.stage import Stage, Streams


def stage(*copies, buffer=0, rejects=(False,)):
    """Each copy is a list of lengths, which it takes in turn."""
    streams = [Streams([zip(cycle(own), repeat(0))], rejects=cycle(rejects)) for own in copies]
    return Stage(streams, buffer)


def markov(first, buffer, second):
    """The mean numbers of copies at work, and of parts in the buffer, for exponential times of one
    mean. The state counts the parts that the first position has finished and the second has not."""
    beyond = np.arange(second + buffer + first + 1)
    feeding = first - np.maximum(0, beyond - second - buffer)
    serving = np.minimum(beyond, second)
    weights = np.cumprod([1, *(feeding[:-1] / serving[1:])])
    chances = weights / weights.sum()
    return chances @ serving, chances @ np.clip(beyond - second, 0, buffer)


@pytest.mark.parametrize(("first", "buffer", "second"), [(1, 0, 2), (3, 1, 1), (2, 2, 3)])
def test_exponential_copies_give_what_the_markov_chain_does(first, buffer, second):
    flow = simulate(copied(line(MINUTE, MINUTE, buffer=buffer), first, second), parts=2000)
    busy, level = markov(first, buffer, second)
    assert covers(flow.cycle_time, 60 / busy)
    one, other = flow.stations
    assert (one.working, other.working) == pytest.approx((busy / first, busy / second), abs=0.02)
    assert one.working + one.blocked == pytest.approx(1)
    assert one.buffer_level == pytest.approx(level, abs=0.03)
    assert flow.bottleneck == ("S1" if first < second else "S2")


@pytest.mark.parametrize("paced", [False, True])
def test_littles_law_holds(paced):
    stations = line(MINUTE, 100, MINUTE, buffer=1, transfer=5, failures={1: (900, 60)})
    flow = simulate(copied(stations, 2, 3, 1), parts=500, paced=paced, checked_cycle=Fraction(60))
    expected = flow.lead_time.mean / flow.cycle_time.mean
    assert flow.work_in_progress.mean == pytest.approx(expected, rel=0.01)
    assert flow.waterfall[0].cycle_time == 60


@pytest.mark.parametrize(("long", "cycle", "bottleneck"), [(100, 40, "S1"), (150, 50, "S2")])
def test_fixed_times_are_divided_among_the_copies(long, cycle, bottleneck):
    flow = simulate(copied(line(40, long, 30), 1, 3, 1), target=Target(Fraction(45)))
    assert (flow.cycle_time.low, flow.cycle_time.high) == (cycle, cycle)
    copies = flow.stations[1]
    assert (copies.work_time.mean, copies.time_per_part.mean) == pytest.approx((long, long / 3))
    assert (copies.working, copies.over_takt) == pytest.approx((long / 3 / cycle, int(cycle > 45)))
    assert flow.bottleneck == bottleneck


def test_each_copy_fails_by_itself():
    stations = line(10, 10, failures={0: (200, 200)})
    alone, doubled = (simulate(copied(stations, count, 1), parts=2000) for count in (1, 2))
    assert covers(alone.cycle_time, 20)
    assert doubled.cycle_time.high < 16


def test_a_part_goes_to_the_copy_that_has_been_free_longest():
    built = FreeFlowLine([stage([10]), stage([1], [2], [3])])
    left = []
    for parts in range(1, 7):
        built.run_until(parts, Budget())
        left.append(built.now)
    assert left == [11, 22, 33, 41, 52, 63]


def test_parts_overtake():
    built = FreeFlowLine([stage([10]), stage([100], [1])])
    built.run_until(1, Budget())
    assert (built.now, built.tallies()[-1, column.LEAD_TIME]) == (21, 11)


@pytest.mark.parametrize(("long", "cycle", "overruns"), [(115, 60, 0), (135, 70, 0.5)])
def test_on_a_paced_line_each_of_two_copies_has_two_beats(long, cycle, overruns):
    """They must hold its work and one move: 135 + 5 makes beats of 60 and 80."""
    stations = copied(line(30, long, transfer=5), 1, 2)
    flow = simulate(stations, paced=True, target=Target(Fraction(60)))
    assert (flow.cycle_time.mean, flow.overruns) == (cycle, overruns)


LENGTHS = st.lists(st.integers(0, 3), min_size=1, max_size=4).filter(any)
POSITIONS = st.tuples(st.lists(LENGTHS, min_size=1, max_size=3), st.integers(0, 2), st.booleans())


@given(st.lists(POSITIONS, min_size=1, max_size=4), st.booleans())
def test_parts_and_time_are_conserved(positions, paced):
    stages = [
        stage(*copies, buffer=buffer, rejects=[False, False, scraps])
        for copies, buffer, scraps in positions
    ]
    built = PacedLine(stages, 2) if paced else FreeFlowLine(stages)
    counts = np.array([len(each.copies) for each in stages])
    room = counts[:-1] + [each.buffer_after for each in stages[:-1]] + counts[1:]
    for parts in range(1, 30):
        built.run_until(parts, Budget())
        tallies = built.tallies()
        passed = tallies[:, column.CYCLES] - tallies[:, column.SCRAPPED]
        held = passed[:-1] - tallies[1:, column.CYCLES]
        assert all(held >= 0)
        assert all(held <= room)
        assert 0 <= passed[-1] - parts < (counts[-1] if paced else 1)
        assert all(tallies[:, column.STATES].sum(axis=1) == built.now * counts)
