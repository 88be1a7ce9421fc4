import random
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.balance.lines import line, random_tasks, task
from tests.balance.ruled_lines import cycle, every_assignment, has_line, positions, random_line
from twin.balance import balance_line, optimal_assignments
from twin.balance.cpsat import enumeration
from twin.balance.neighbours import Neighbourhood
from twin.model.budget import Budget
from twin.model.errors import LimitError
from twin.model.outcomes import Balance
from twin.model.rules import Allowed

EQUAL_TASKS = line(*(task(id, 1) for id in "abcd"), stations=2)
HALVES = Balance((("a", "b"), ("c", "d")), 2, Fraction(2), Fraction(2))


def critical_stations(scenario, assignment, cycle_time):
    loads = {frozenset(ids): sum(scenario.task(id).time for id in ids) for ids in assignment if ids}
    return {ids for ids, load in loads.items() if load == cycle_time}


def news(scenario, assignments, cycle_time):
    """For each assignment, whether it brings a new critical station."""
    seen = set()
    for assignment in assignments:
        critical = critical_stations(scenario, assignment, cycle_time)
        yield not critical <= seen
        seen |= critical


@pytest.mark.parametrize("steps", [True, False], ids=["with moves and swaps", "CP-SAT alone"])
@given(seed=st.integers(0, 2**32))
def test_the_list_is_that_of_brute_force(steps, seed):
    rng = random.Random(seed)
    while not has_line(scenario := random_line(rng, most_rules=2), scenario.rules):
        pass
    balance = balance_line(scenario, Budget())
    stations = len(balance.assignment)
    with pytest.MonkeyPatch.context() as patch:
        if not steps:
            patch.setattr(Neighbourhood, "lines", lambda self, budget, critical: ())
        listed = list(optimal_assignments(scenario, balance, Budget()))
    expected = [
        sorted(at.items())
        for at in every_assignment(scenario, stations)
        if max(at.values()) + 1 == stations and cycle(scenario, at) <= balance.cycle_time
    ]
    assert listed[0] == balance.assignment
    assert sorted(sorted(positions(found).items()) for found in listed) == sorted(expected)
    if all(task.time.denominator <= 3 for task in scenario.tasks):
        order = list(news(scenario, listed, balance.cycle_time))
        assert order == sorted(order, reverse=True)


def test_a_line_that_is_not_optimal_lists_the_better_ones_on_as_many_stations():
    loose = Balance((("a", "b", "c"), ("d",)), 2, Fraction(3), Fraction(2))
    assert len(list(optimal_assignments(EQUAL_TASKS, loose, Budget()))) == 4 + 6 + 4


def test_an_empty_station_is_not_critical_where_nothing_takes_time():
    scenario = line(task("a", 0), task("b", 0), stations=2, rules=(Allowed("a", (2,)),))
    listed = optimal_assignments(scenario, balance_line(scenario, Budget()), Budget())
    assert sorted(islice(listed, 5)) == [((), ("a", "b")), (("b",), ("a",))]


def test_a_long_line_begins_with_new_critical_stations():
    scenario = line(*random_tasks(1000, seed=1), takt=300)
    balance = balance_line(scenario, Budget.of(0))
    first = list(islice(optimal_assignments(scenario, balance, Budget.of(120)), 24))
    assert list(news(scenario, first, balance.cycle_time)) == [True] * 24


def full_stations(count):
    """Each has two tasks that fill it exactly, and that fit with no others."""
    pairs = tuple((f"a{number}", f"b{number}") for number in range(count))
    tasks = [task(a, 1 + at) for at, (a, _) in enumerate(pairs)]
    tasks += [task(b, 999 - at) for at, (_, b) in enumerate(pairs)]
    return line(*tasks, takt=1000), Balance(pairs, count, Fraction(1000), Fraction(1000))


def test_lines_that_no_move_or_swap_reaches_are_all_listed():
    listed = list(optimal_assignments(*full_stations(5), Budget()))
    assert len(set(listed)) == len(listed) == 5 * 4 * 3 * 2


def test_a_long_line_without_idle_time_is_rearranged_a_few_stations_at_a_time(monkeypatch):
    monkeypatch.setattr(enumeration, "other_lines", lambda *arguments: pytest.fail("too slow"))
    assert len(set(islice(optimal_assignments(*full_stations(120), Budget()), 24))) == 24


def test_a_spent_budget_is_not_taken_for_the_end_of_the_list():
    assignments = optimal_assignments(EQUAL_TASKS, HALVES, Budget.of(0))
    assert next(assignments) == HALVES.assignment
    with pytest.raises(LimitError):
        next(assignments)


def test_ctrl_c_is_not_taken_for_the_end_of_the_list(monkeypatch):
    def press(self, budget, critical):
        raise KeyboardInterrupt

    monkeypatch.setattr(Neighbourhood, "lines", press)
    budget = Budget()
    with pytest.raises(LimitError):
        list(optimal_assignments(EQUAL_TASKS, HALVES, budget))
    assert budget.interrupted.is_set()


def test_a_faulty_assignment_is_never_listed(monkeypatch):
    monkeypatch.setattr(Neighbourhood, "lines", lambda self, budget, critical: [(0, 0, 0, 1)])
    with pytest.raises(AssertionError, match="exceeds"):
        list(optimal_assignments(EQUAL_TASKS, HALVES, Budget()))
    with pytest.raises(AssertionError, match="at no station"):
        next(optimal_assignments(EQUAL_TASKS, replace(HALVES, assignment=(("a",),)), Budget()))
