from dataclasses import replace
from fractions import Fraction

import pytest

from tests.simulate.build import op, plan, station, switch, task
from twin.model.plans import Activity
from twin.model.stations import Machine
from twin.simulate import ReplayError, Stuck, replay

TASKS = task("a", op("m", (1, 3))), task("b", op("m", 1), op("n", 10))
ONE_WAY = station(
    task("a", op("m", (1, 2), "x"), op("m", (1, 2), "y")),
    machines=(Machine("m", 1, "x", (switch("x", "y", (4, 6)),)),),
)


def ran(step, start, end, changeover=0):
    return Activity(plan(step).steps[0], *map(Fraction, (start, changeover, end)))


A_FIRST = ran("a000", 0, "4/3"), ran("b000", "4/3", "7/3"), ran("b010", "7/3", "37/3")
B_FIRST = ran("b000", 0, 1), ran("b010", 1, 11), ran("a000", 1, 4)
SWITCHED = ran("a000", 0, 1), ran("a010", 1, 8, changeover=5)


def test_a_lawful_witness_comes_back_exactly():
    assert replay(station(*TASKS), None, (A_FIRST, A_FIRST)) == (A_FIRST, A_FIRST)
    assert replay(station(*TASKS, planner="any"), None, (B_FIRST, A_FIRST)) == (B_FIRST, A_FIRST)
    assert replay(station(*TASKS, planner="best"), plan("b000", "a000", "b010"), (B_FIRST,)) == (
        B_FIRST,
    )
    assert replay(ONE_WAY, None, (SWITCHED,)) == (SWITCHED,)


@pytest.mark.parametrize("planner", ["priority", "any"])
def test_start_times_come_from_the_simulation(planner):
    late = tuple(replace(each, start=each.start + 5, end=each.end + 5) for each in A_FIRST)
    assert replay(station(*TASKS, planner=planner), None, (late,)) == (A_FIRST,)


def test_priority_does_not_take_its_order_from_the_witness():
    expected = ran("a000", 0, 3), ran("b000", 3, 4), ran("b010", 4, 14)
    assert replay(station(*TASKS), None, (B_FIRST,)) == (expected,)


def test_any_takes_route_and_unit_from_the_witness():
    work = task("a", routes=[[op("n", 1)], [op("m", 2)]])
    witness = ((ran("a101", 0, 2),),)
    built = station(work, machines=(Machine("m", 2),), planner="any")
    assert replay(built, None, witness) == witness


def test_an_impossible_share_of_changeover_is_not_repeated():
    claimed = SWITCHED[0], replace(SWITCHED[1], changeover=Fraction(0))
    assert replay(ONE_WAY, None, (claimed,)) == (SWITCHED,)


@pytest.mark.parametrize(
    ("planner", "cycle", "message"),
    [
        ("priority", (ran("a000", 0, 4), *A_FIRST[1:]), "takes 4 .* allows 1 to 3"),
        ("priority", A_FIRST[:2], "operation 2 of task b, which the witness lacks"),
        ("any", A_FIRST[:2], "operation 2 of task b, which the witness lacks"),
        ("priority", (*A_FIRST, A_FIRST[0]), "twice"),
        ("priority", (*A_FIRST, ran("c000", 0, 1)), "task c, which the station never starts"),
        ("any", A_FIRST[::-1], "cannot start"),
        ("any", (ran("a001", 0, 1), *A_FIRST[1:]), "on unit 2"),
    ],
)
def test_a_witness_against_the_rules_is_refused(planner, cycle, message):
    with pytest.raises(ReplayError, match=f"Station S, cycle 1: .*{message}"):
        replay(station(*TASKS, planner=planner), None, (cycle,))


def test_a_changeover_cannot_be_left_out():
    with pytest.raises(ReplayError, match="allows 5 to 8"):
        replay(ONE_WAY, None, ((ran("a000", 0, 1), ran("a010", 1, 2)),))


def test_only_the_last_cycle_may_get_stuck():
    with pytest.raises(Stuck):
        replay(ONE_WAY, None, (SWITCHED, ()))
    with pytest.raises(ReplayError, match="the witness goes on"):
        replay(ONE_WAY, None, (SWITCHED, (), ()))
    with pytest.raises(ReplayError, match="never starts"):
        replay(ONE_WAY, None, (SWITCHED, SWITCHED))
