from fractions import Fraction

import pytest

from tests.balance.lines import PLAIN, WITH_MILL, line, random_tasks, task
from twin.balance import balance_line
from twin.balance.bounds import station_bound
from twin.model.budget import Budget
from twin.model.errors import InputError
from twin.model.rules import Allowed, Together


def assignment(*tasks, **fields):
    return balance_line(line(*tasks, **fields), Budget()).assignment


def test_stations_decide_where_a_takt_is_given_too():
    assert assignment(task("a", 5), task("b", 5, "a"), takt=3, stations=1) == (("a", "b"),)


def test_a_proposal_stands_in_for_a_target():
    tasks = [task(id, 5) for id in "abcd"]
    assert len(assignment(*tasks, proposal=(PLAIN, PLAIN))) == 2


def test_no_target_and_no_proposal_is_bad_input():
    with pytest.raises(InputError, match="no target"):
        assignment(task("a", 1))


def test_stations_that_cannot_shorten_the_cycle_are_left_out():
    tasks = task("a", 9), task("b", 2, "a"), task("c", 2, "b")
    assert assignment(*tasks, stations=10**12) == (("a",), ("b", "c"))


def test_a_rule_may_leave_positions_empty():
    tasks = task("a", 5), task("b", 5, "a")
    assert assignment(*tasks, takt=10, rules=(Allowed("a", (3,)),)) == ((), (), ("a", "b"))


def test_a_position_far_past_any_line_is_refused():
    with pytest.raises(InputError, match="station 1000000000"):
        assignment(task("a", 1), takt=1, rules=(Allowed("a", (10**9,)),))


def test_a_task_goes_where_its_machine_is():
    tasks = task("a", 5), task("b", 5, machine="mill")
    assert assignment(*tasks, proposal=(PLAIN, WITH_MILL)) == (("a",), ("b",))
    assert assignment(*tasks, proposal=(WITH_MILL, PLAIN)) == (("b",), ("a",))


def test_what_lies_between_tasks_that_are_together_joins_them_in_order():
    tasks = task("c", 1, "b"), task("b", 1, "a"), task("a", 1)
    assert assignment(*tasks, stations=3, rules=(Together(("a", "c")),)) == (("a", "b", "c"),)


def test_decimal_times_add_up_exactly():
    tasks = task("a", "0.1"), task("b", "0.2")
    assert len(assignment(*tasks, takt="0.3")) == 1
    assert len(assignment(*tasks, takt=Fraction("0.3") - Fraction(1, 10**30))) == 2


def test_tasks_without_time_share_one_station():
    assert assignment(task("a", 0), task("b", 0), takt="0.5") == (("a", "b"),)


def test_loads_beside_the_critical_station_are_evened_out():
    tasks = task("long", 10), *(task(f"t{number}", 2) for number in range(6))
    assert sorted(map(len, assignment(*tasks, takt=10))) == [1, 3, 3]


def test_without_tightening_the_cycle_bound_is_still_true():
    scenario = line(*random_tasks(20, seed=1), takt=290)
    loose, tight = (balance_line(scenario, Budget(), tighten=flag) for flag in (False, True))
    assert len(loose.assignment) == loose.station_bound == len(tight.assignment)
    assert loose.cycle_time_bound <= tight.cycle_time <= loose.cycle_time


@pytest.mark.parametrize(
    ("times", "bound"),
    [([3] * 9, 3), ([7] * 4, 4), ([5] * 7, 4), ([8, 4] * 3, 3), ([6] * 4, 2), ([9, 9, 4, 4], 3)],
)
def test_station_bounds_at_a_cycle_of_12(times, bound):
    assert station_bound(times, 12) == bound
