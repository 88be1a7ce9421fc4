from dataclasses import replace

import pytest

from tests.balance.lines import PLAIN, WITH_MILL, line, task
from twin.balance import balance_line
from twin.model.budget import Budget
from twin.model.errors import NoLineError
from twin.model.rules import Allowed, Apart, Together


def reason(*tasks, budget=None, **fields):
    with pytest.raises(NoLineError) as caught:
        balance_line(line(*tasks, **fields), budget or Budget())
    return str(caught.value)


def blamed(message):
    return [row.removeprefix("  - ") for row in message.splitlines()[1:-1]]


def test_the_longest_task_is_named_with_its_time_and_unit():
    weld = replace(task("b", "2.5"), name="Weld")
    message = reason(task("a", "2.1"), weld, task("c", 1), takt=2, unit="min")
    assert "'b' (Weld) takes 2.5 min, longer than the cycle time of 2 min" in message
    assert "Also too long: 'a'." in message


def test_nearly_equal_times_are_told_apart():
    assert "takes 10.0000001 s" in reason(task("a", "10.0000001"), takt=10)


def test_tasks_that_wait_for_each_other_are_too_long_together():
    message = reason(task("a", 6, waits="b"), task("b", 6, waits="a"), takt=10)
    assert "'a' and 'b' wait for each other's operations" in message
    assert "12 s" in message


def test_a_machine_that_no_station_has():
    message = reason(task("a", 1, machine="mill"), takt=5)
    assert "No station has the machines for task 'a', which needs 'mill'" in message


def test_a_machine_past_the_last_station():
    message = reason(task("a", 1, machine="mill"), stations=1, proposal=(PLAIN, WITH_MILL))
    assert "No station up to position 1 has" in message


def test_a_machine_in_conflict_with_a_rule():
    message = reason(
        task("a", 1),
        task("b", 1, "a", machine="mill"),
        proposal=(WITH_MILL, PLAIN),
        rules=(Allowed("a", (2,)),),
    )
    assert blamed(message) == [
        "'a' must be at station 2",
        "'b' needs 'mill', found only at station 1",
    ]


def test_only_the_rules_in_conflict_are_blamed_and_not_the_target():
    tasks = task("a", 1), task("b", 1, "a"), task("c", 1, "b"), task("d", 1)
    rules = Allowed("d", (1,)), Together(("a", "c")), Apart(("c", "d")), Apart(("a", "b"))
    message = reason(*tasks, takt=10, rules=rules)
    assert blamed(message) == ["'a' and 'c' must be together", "'a' and 'b' must be apart"]
    assert "cycle time" not in message


def test_the_takt_is_named_where_it_plays_a_part():
    message = reason(task("a", 6), task("b", 6), takt=10, rules=(Together(("a", "b")),))
    assert "within a cycle time of 10 s" in message


def test_a_conflict_that_takes_a_search_to_prove():
    triangle = [Apart(tuple(pair)) for pair in ("ab", "bc", "ca")]
    rules = Apart(("a", "d")), *triangle, Allowed("d", (2,))
    message = reason(*(task(id, 1) for id in "abcd"), stations=2, rules=rules)
    assert "on at most 2 stations" in message
    assert len(blamed(message)) == 3
    assert "'d'" not in message


def test_a_set_of_rules_is_not_called_minimal_without_the_time_to_show_it():
    rules = Allowed("a", (1,)), Allowed("a", (2,))
    assert "may play no part" in reason(task("a", 1), takt=5, rules=rules, budget=Budget.of(0))
