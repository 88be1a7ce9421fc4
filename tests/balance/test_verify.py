from dataclasses import replace
from fractions import Fraction

import pytest

from tests.balance.lines import PLAIN, WITH_MILL, line, task
from twin.balance import balance_line, stages
from twin.balance.verify import verify, verify_assignment
from twin.model.budget import Budget
from twin.model.outcomes import Balance
from twin.model.rules import Allowed, Apart, Together

SCENARIO = line(
    task("a", 1),
    task("b", 1, "a"),
    task("c", 1, machine="mill"),
    task("d", 1, waits="c"),
    takt=2,
    proposal=(PLAIN, WITH_MILL),
    rules=(Allowed("a", (1, 3)), Together(("a", "b")), Apart(("b", "c"))),
)
SOUND = Balance((("a", "b"), ("c", "d")), 2, Fraction(2), Fraction(2))


@pytest.mark.parametrize(
    ("stations", "fault"),
    [
        ("ab|c", "at no station"),
        ("ab|cdd", "more than once"),
        ("ab|cd|", "last station is empty"),
        ("ba|cd", "before a predecessor"),
        ("abd|c", "further down"),
        ("ab||cd", "S3 lacks"),
        ("|cd||ab", "allowed only"),
        ("a|cd|b", "must share"),
        ("a|bcd", "must not share"),
    ],
)
def test_each_fault_of_an_assignment_is_found(stations, fault):
    assignment = tuple(map(tuple, stations.split("|")))
    with pytest.raises(AssertionError, match=fault):
        verify_assignment(SCENARIO, assignment, None, None)


@pytest.mark.parametrize(
    ("changes", "stations", "takt", "fault"),
    [
        ({"cycle_time": Fraction(3)}, None, None, "not the largest load"),
        ({}, None, Fraction(1), "exceeds the takt"),
        ({}, 1, None, "too many stations"),
        ({"station_bound": 3}, None, None, "better than its bound"),
        ({"cycle_time_bound": Fraction(3)}, None, None, "better than its bound"),
    ],
)
def test_each_fault_of_the_figures_is_found(changes, stations, takt, fault):
    with pytest.raises(AssertionError, match=fault):
        verify(SCENARIO, replace(SOUND, **changes), stations, takt)


def test_a_faulty_line_is_never_returned(monkeypatch):
    assert balance_line(SCENARIO, Budget()) == SOUND
    monkeypatch.setattr(stages, "smooth", lambda problem, line, budget: line[::-1])
    with pytest.raises(AssertionError, match="faulty line"):
        balance_line(SCENARIO, Budget())
