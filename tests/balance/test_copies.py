from dataclasses import replace
from fractions import Fraction

import pytest

from tests.balance.lines import PLAIN, line, random_tasks, task
from twin.balance import balance_line, optimal_assignments
from twin.balance.copies import search
from twin.balance.verify import verify
from twin.model.budget import Budget
from twin.model.errors import InputError, NoLineError
from twin.model.outcomes import Balance
from twin.model.rules import Allowed, Apart
from twin.model.scenario import LineSettings

CURING = task("load", 25), task("cure", 55, ["load"]), task("pack", 20, ["cure"])
DOUBLE = replace(PLAIN, name="double", copies=2)


def up_to(copies, *tasks, **fields):
    return line(*tasks, line=LineSettings(max_copies=copies), **fields)


def reason(scenario):
    with pytest.raises(NoLineError) as caught:
        balance_line(scenario, Budget())
    return str(caught.value)


@pytest.mark.parametrize("target", [{"takt": 30}, {"stations": 4}])
def test_a_long_task_gets_a_copy(target):
    cycle = Fraction(55, 2)
    expected = Balance((("load",), ("cure",), ("pack",)), 4, cycle, cycle, (1, 2, 1))
    assert balance_line(up_to(2, *CURING, **target), Budget()) == expected


def test_no_copy_where_it_does_not_help():
    balance = balance_line(up_to(3, *(task(id, 5) for id in "abcdef"), takt=10), Budget())
    assert (len(balance.assignment), balance.copies) == (3, ())


def test_a_copy_saves_a_station_among_short_tasks():
    balance = balance_line(up_to(2, *(task(id, 6) for id in "abc"), takt=10), Budget())
    assert (balance.copies, balance.cycle_time) == ((2,), 9)


def test_without_tightening_no_copy_is_spent_on_the_cycle():
    scenario = up_to(2, task("a", 9), task("b", 3), takt=10)
    assert balance_line(scenario, Budget()).copies == (2,)
    balance = balance_line(scenario, Budget(), tighten=False)
    assert (balance.copies, balance.cycle_time, balance.cycle_time_bound) == ((), 9, 6)


def test_a_proposal_without_a_target_counts_its_copies():
    scenario = replace(line(*CURING, proposal=(PLAIN, DOUBLE, PLAIN)), target=None)
    assert balance_line(scenario, Budget()).copies == (1, 2, 1)


def test_a_line_passes_empty_positions_to_reach_the_copies_it_needs():
    scenario = line(task("a", 15), takt=10, proposal=(PLAIN, PLAIN, DOUBLE))
    assert balance_line(scenario, Budget()).assignment == ((), (), ("a",))


@pytest.mark.parametrize(("allowed", "takt", "needed"), [(1, 30, 2), (1, 11, 5), (2, 20, 3)])
def test_the_copies_that_a_message_offers_are_just_enough(allowed, takt, needed):
    remedy = f"allow {needed} parallel copies of its station (--max-copies {needed}), or split it"
    assert remedy in reason(up_to(allowed, *CURING, takt=takt))
    assert remedy in reason(up_to(needed - 1, *CURING, takt=takt))
    assert max(balance_line(up_to(needed, *CURING, takt=takt), Budget()).copies) == needed


def test_more_copies_than_can_be_allowed_are_neither_offered_nor_taken():
    assert "copies" not in reason(line(task("a", 101), takt=1))
    with pytest.raises(InputError, match="at most 100"):
        balance_line(up_to(101, task("a", 101), takt=1), Budget())


def test_a_long_task_is_not_blamed_for_a_conflict_of_rules():
    rules = Allowed("load", (2,)), Allowed("pack", (1,)), Apart(("load", "cure"))
    message = reason(up_to(2, *CURING, takt=30, rules=rules))
    assert "'pack' must be at station 1" in message
    assert "longer" not in message


def test_proposed_copies_that_are_too_few_or_too_many():
    message = reason(line(task("a", 15), task("b", 15), takt=10, proposal=(DOUBLE,)))
    assert "cannot take all of the long tasks" in message
    assert "--max-copies 2" in message
    assert "has 2 parallel copies" in reason(line(task("a", 1), stations=1, proposal=(DOUBLE,)))


@pytest.mark.parametrize(
    ("copies", "stations", "fault"),
    [
        ((1, 3, 1), None, "may not have 3"),
        ((), None, "may not have 1"),
        ((3, 2, 1), None, "may not have 3"),
        ((1, 2), None, "not those of its positions"),
        ((1, 2, 1), 3, "too many stations"),
    ],
)
def test_each_fault_of_the_copies_is_found(copies, stations, fault):
    scenario = up_to(2, *CURING, takt=30, proposal=(PLAIN, DOUBLE))
    with pytest.raises(AssertionError, match=fault):
        verify(scenario, replace(balance_line(scenario, Budget()), copies=copies), stations, None)


def test_lines_with_a_new_critical_station_come_first():
    tasks = task("a", 4), task("b", 2), task("c", 2), task("d", 1), task("e", 1)
    scenario = line(*tasks, stations=4, proposal=(DOUBLE,))
    first = Balance((("a", "b"), ("c",), ("d", "e")), 4, Fraction(3), Fraction(3), (2, 1, 1))
    seen, fresh = set(), []
    for assignment in optimal_assignments(scenario, first, Budget()):
        stations = scenario.stations(assignment, first.copies)
        critical = {s.tasks for s in stations if s.coarse_time == 3 * s.copies}
        fresh.append(bool(critical - seen))
        seen |= critical
    assert fresh == sorted(fresh, reverse=True)
    assert set(fresh) == {True, False}


@pytest.mark.parametrize("target", [{"takt": 70}, {"stations": 700}])
def test_a_thousand_tasks_get_a_fair_line_with_no_time_at_all(target):
    balance = balance_line(up_to(3, *random_tasks(1000, seed=1), **target), Budget.of(0))
    assert balance.size <= 1.1 * balance.station_bound
    assert balance.cycle_time <= 1.1 * balance.cycle_time_bound


def test_ctrl_c_keeps_the_best_line_and_progress_has_shown_it(monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(search, "_without_copies", press)
    messages = []
    budget = Budget(progress=messages.append)
    balance = balance_line(up_to(2, *random_tasks(120, 3, 600, 1500), takt=1000), budget)
    assert budget.interrupted.is_set()
    assert balance.station_bound < balance.size
    assert any(f"stations: best {balance.size}, bound " in message for message in messages)


def test_the_number_of_jobs_does_not_change_the_line():
    scenario = up_to(3, *random_tasks(12, seed=1), stations=6)
    assert len({balance_line(scenario, Budget(jobs=jobs)) for jobs in (1, 4)}) == 1
