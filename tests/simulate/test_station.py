"""Each rule of docs/semantics.md, on a station small enough to time by hand."""

from fractions import Fraction
from statistics import fmean, stdev

import pytest

from tests.simulate.build import op, plan, station, switch, task
from twin.model.budget import Budget
from twin.model.stations import Machine, Station
from twin.model.times import Exponential, Lognormal, Triangular
from twin.simulate import Stuck, cycle_lengths


def lengths(built, fixed_plan=None, cycles=1, **options):
    return cycle_lengths(built, fixed_plan, seed=1, cycles=cycles, **options)


def mill(*changeovers, count=1, initial="x", limit=None):
    return (Machine("m", count, initial, changeovers, limit),)


def test_a_station_without_tasks_takes_no_time():
    assert lengths(Station("S"), cycles=2) == [0, 0]


@pytest.mark.parametrize(("execution", "expected"), [("concurrent", 9), ("sequential", 11)])
def test_tasks_overlap_only_under_concurrent_execution(execution, expected):
    tasks = task("a", op("m", 2), op("n", 3)), task("b", op("m", 2), op("n", 4))
    assert lengths(station(*tasks, execution=execution)) == [expected]


def test_only_predecessors_at_this_station_are_awaited():
    tasks = task("a", op("m", 2), after="b"), task("b", op("n", 3, after="far.1"), after="far")
    assert lengths(station(*tasks)) == [5]


def test_units_work_side_by_side():
    tasks = (task(id, op("m", 4)) for id in "abc")
    assert lengths(station(*tasks, machines=mill(count=2))) == [8]


def test_the_task_listed_first_wins():
    short, long = task("a", op("m", 3)), task("b", op("m", 1), op("n", 10))
    assert lengths(station(short, long)) == [14]
    assert lengths(station(long, short)) == [11]


def test_priority_keeps_to_the_first_route_that_the_station_can_run():
    routes = [[op("absent", 1)], [op("m", 5)], [op("n", 2)]]
    assert lengths(station(task("a", op("m", 3)), task("b", routes=routes))) == [8]


def test_an_operation_waits_for_one_of_another_task():
    giver = task("a", op("m", 2, id="x"), op("m", 9))
    assert lengths(station(giver, task("b", op("n", 10, after="x")))) == [12]


def test_a_wait_ends_with_a_task_whose_route_lacks_the_operation():
    giver = task("a", routes=[[op("m", 2), op("m", 3)], [op("m", 1, id="x")]])
    assert lengths(station(giver, task("b", op("n", 10, after="x")))) == [15]


def race(first, second, after=""):
    """Two tasks reach machine k. Then 12 more pass if the first wins, and 11 if the second does."""
    return (
        task("a", *first, op("k", 1), after=after),
        task("b", *second, op("k", 1), op("n", 10), after=after),
    )


def test_a_tenth_and_two_tenths_end_together_with_three_tenths():
    assert lengths(station(*race([op("m", 0.1), op("m", 0.2)], [op("n", 0.3)]))) == [12.3]


def test_sums_that_share_a_sample_tie_in_whatever_order_they_were_added():
    lead = task("lead", op("m", (0, 0.5)))
    tasks = race([op("m", 0.1), op("m", 0.2), op("m", 70)], [op("n", 70), op("n", 0.3)], "lead")
    assert all(82.3 < each < 82.8 for each in lengths(station(lead, *tasks), cycles=500))


def test_an_operation_of_length_zero_ends_in_the_next_round():
    assert lengths(station(*race([op("m", 1), op("m", 0)], [op("n", 1)]))) == [12]
    assert lengths(station(*race([op("m", 1), op("m", 0)], [op("n", 1), op("n", 0)]))) == [13]


def test_a_successor_is_ready_in_the_round_in_which_its_predecessor_ends():
    tasks = task("a", op("k", 1), after="c"), race([], [op("n", 1)])[1], task("c", op("m", 1))
    assert lengths(station(*tasks)) == [13]


def test_modes_carry_over_to_the_next_cycle():
    machines = mill(switch("x", "y", 5), switch("y", "x", 7))
    built = station(task("a", op("m", 1, "x"), op("m", 1), op("m", 1, "y")), machines=machines)
    assert lengths(built, cycles=3) == [8, 15, 15]


def test_the_first_mode_is_free_without_an_initial_one():
    machines = mill(switch("x", "y", 5), initial=None)
    assert lengths(station(task("a", op("m", 1), op("m", 1, "y")), machines=machines)) == [2]


def test_the_quickest_chain_is_taken():
    machines = mill(switch("x", "z", 9), switch("x", "y", 3), switch("y", "z", 4))
    assert lengths(station(task("a", op("m", 1, "z")), machines=machines)) == [8]


@pytest.mark.parametrize(("cost", "varies"), [(0, False), (1, True)])
def test_equally_quick_chains_go_by_cost_and_then_by_their_maximum(cost, varies):
    machines = mill(switch("x", "z", (1, 7)), switch("x", "y", 2, cost), switch("y", "z", 2))
    assert (lengths(station(task("a", op("m", 1, "z")), machines=machines)) != [5]) == varies


def test_each_changeover_of_a_chain_is_drawn():
    machines = mill(switch("x", "y", (0, 6)), switch("y", "z", (0, 6)), switch("z", "x", 0))
    built = station(task("a", op("m", 0, "z"), op("m", 0, "x")), machines=machines)
    assert stdev(lengths(built, cycles=2000)) == pytest.approx(6**0.5, rel=0.05)


def test_priority_takes_the_unit_with_the_quickest_changeover():
    machines = mill(switch("x", "y", 5), switch("y", "x", 7), count=2)
    built = station(task("a", op("m", 1, "y"), op("m", 1, "x")), machines=machines)
    assert lengths(built, cycles=2) == [7, 2]


def test_an_unlisted_switch_gets_the_station_stuck_in_a_later_cycle():
    built = station(task("a", op("m", 1, "x"), op("m", 1, "y")), machines=mill(switch("x", "y", 5)))
    assert lengths(built) == [7]
    with pytest.raises(Stuck, match=r"Station S gets stuck in cycle 2.*: a\.") as caught:
        lengths(built, cycles=2)
    assert caught.value.station == "S"


def test_a_task_without_a_route_gets_the_station_stuck():
    with pytest.raises(Stuck):
        lengths(station(task("a", op("absent", 1))))


def test_the_lock_can_get_a_station_stuck():
    tasks = task("a", op("m", 1), op("m", 1, after="x")), task("b", op("n", 1, id="x"))
    assert lengths(station(*tasks)) == [2]
    with pytest.raises(Stuck):
        lengths(station(*tasks, execution="sequential"))


def test_costs_stay_strictly_below_the_cell_limit_in_each_cycle():
    work = task("a", op("m", 1, "y", cost=2), op("n", 1, cost=1))
    machines = mill(switch("x", "y", 5, cost=1))
    assert lengths(station(work, machines=machines, cost_limit=5), cycles=3) == [7, 2, 2]
    with pytest.raises(Stuck):
        lengths(station(work, machines=machines, cost_limit=4))


def test_a_machine_limit_counts_all_its_units_and_no_other_machine():
    tasks = task("a", op("m", 1, cost=2)), task("b", op("m", 1, cost=2), op("n", 1, cost=9))
    assert lengths(station(*tasks, machines=mill(count=2, limit=5))) == [2]
    with pytest.raises(Stuck):
        lengths(station(*tasks, machines=mill(count=2, limit=4)))


def test_any_chooses_among_orders_and_routes_but_never_idles():
    tasks = task("a", op("m", 3)), task("b", routes=[[op("m", 1), op("n", 10)], [op("n", 20)]])
    # Once a has started, b may not wait for its first route, which would take 14.
    assert set(lengths(station(*tasks, planner="any"), cycles=100)) == {11, 20}


def test_any_chooses_among_units():
    machines = mill(switch("x", "y", 5), count=2)
    built = station(task("a", op("m", 1, "y")), machines=machines, planner="any")
    assert sorted(lengths(built, cycles=50)) == [1] * 48 + [6, 6]


def test_a_plan_may_keep_a_machine_waiting():
    tasks = task("a", op("m", 5)), task("b", op("n", 1), op("m", 1), op("n", 10))
    assert lengths(station(*tasks)) == [16]
    assert lengths(station(*tasks, planner="best"), plan("b000", "b010", "a000", "b020")) == [12]


def test_a_plan_fixes_route_and_unit():
    tasks = task("a", op("m", 4)), task("b", routes=[[op("n", 1)], [op("m", 3)]])
    built = station(*tasks, machines=mill(count=2), planner="best")
    assert lengths(built, plan("a001", "b101")) == [7]
    assert lengths(built, plan("a001", "b100")) == [4]


def test_a_sequential_plan_fixes_the_order_of_tasks():
    tasks = task("a", op("m", 1), op("m", 1, after="x")), task("b", op("n", 1, id="x"))
    built = station(*tasks, planner="best", execution="sequential")
    assert lengths(built, plan("b000", "a000", "a010")) == [3]


@pytest.mark.parametrize(
    ("time", "mean", "sd"),
    [
        ((4, 16), 10, 12**0.5),
        (Triangular(Fraction(3), Fraction(6), Fraction(21)), 10, 15.5**0.5),
        (Exponential(Fraction(10)), 10, 10),
        (Lognormal(Fraction(10), Fraction(3)), 10, 3),
    ],
)
def test_times_have_their_mean_and_spread(time, mean, sd):
    drawn = lengths(station(task("a", op("m", time))), cycles=4000)
    assert (fmean(drawn), stdev(drawn)) == pytest.approx((mean, sd), rel=0.06)
    assert len(set(drawn)) == len(drawn)


def test_as_checked_holds_only_unbounded_times_at_their_mean():
    built = station(task("a", op("m", Exponential(Fraction(10))), op("m", (1, 2))))
    drawn = lengths(built, cycles=200, as_checked=True)
    assert 11 <= min(drawn) < 11.1 < 11.9 < max(drawn) <= 12


def test_a_task_keeps_its_random_numbers_in_other_company():
    a, b = task("a", op("m", (1, 2))), task("b", op("m", (0.3, 7)))
    apart = zip(lengths(station(a), cycles=9), lengths(station(b), cycles=9), strict=True)
    assert lengths(station(b, a), cycles=9) == pytest.approx([sum(pair) for pair in apart])


def test_a_spent_budget_gives_fewer_cycles():
    assert lengths(station(task("a", op("m", 1))), cycles=10**9, budget=Budget.of(0)) == []
