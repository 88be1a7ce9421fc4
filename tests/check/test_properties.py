from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given

from tests.check.oracle import Enumeration, StuckError, shortest_plan
from tests.check.strategies import stations
from twin.automata.checker import verify
from twin.automata.xml_file import from_xml, to_xml
from twin.check import bounds, check_station
from twin.check.uppaal import checked_network
from twin.check.workload import Workload
from twin.model.budget import Budget
from twin.model.plans import cycle_length
from twin.simulate import Stuck, cycle_lengths, replay

OPEN_PLANNERS = ("priority", "any")


def check(station, **options):
    found = check_station(station, "s", Budget(), **options)
    assert found.proven
    assert found.dispute is None
    return found


def enumerated(station, **options):
    try:
        return Enumeration(station, **options).lengths()
    except StuckError:
        return None


@given(stations(OPEN_PLANNERS, ranges=False))
def test_fixed_times_give_exactly_what_enumeration_gives(station):
    found, lengths = check(station), enumerated(station)
    assert found.stuck == (lengths is None)
    if lengths:
        assert (found.best_time, found.worst_time) == (min(lengths), max(lengths))


@given(stations(OPEN_PLANNERS, operations=5))
def test_no_enumerated_cycle_lies_outside_the_checked_times(station):
    found, lengths = check(station), enumerated(station, step=Fraction(1, 2))
    if lengths is None:
        assert found.stuck
    elif not found.stuck:
        assert found.best_time <= min(lengths) <= max(lengths) <= found.worst_time
        assert found.attained or max(lengths) < found.worst_time


@given(stations(("best",), operations=4))
def test_the_best_plan_is_the_shortest_of_all_plans(station):
    assert check(station).worst_time == shortest_plan(station)


@given(stations())
def test_the_witness_replays_and_reaches_the_bound(station):
    tolerance = Fraction(1, 10**6)
    found = check(station, tolerance=tolerance)
    if found.stuck and found.witness:
        with pytest.raises(Stuck):
            replay(station.following(found.plan), found.plan, found.witness)
        assert "does not get its turn" not in found.explanation
    elif not found.stuck:
        assert replay(station, found.plan, found.witness) == found.witness
        gap = found.worst_time - cycle_length(found.witness[-1])
        assert gap == 0 if found.attained else 0 < gap <= tolerance


@given(stations(plain=True) | stations())
def test_a_station_without_a_machine_gets_stuck_as_in_simulation(station):
    station = replace(station, machines=station.machines[:1])
    found = check(station)
    if not all(map(station.routes, station.tasks)):
        assert found.stuck
        assert "does not get its turn" not in found.explanation
        with pytest.raises(Stuck):
            replay(station.following(found.plan), found.plan, found.witness)


@given(stations())
def test_simulated_cycles_stay_within_the_checked_times(station):
    found = check(station)
    if not found.stuck:
        lengths = cycle_lengths(station, found.plan, seed=1, cycles=40, as_checked=True)
        assert found.best_time - 1e-9 <= min(lengths) <= max(lengths) <= found.worst_time + 1e-9


@given(stations(plain=True))
def test_the_transformations_agree_where_both_apply(station):
    reduced, isomorphic = check(station), check(station, transformation="isomorphic")
    assert (reduced.transformation, isomorphic.transformation) == ("reduced", "isomorphic")
    assert (reduced.best_time, reduced.worst_time) == (isomorphic.best_time, isomorphic.worst_time)


@given(stations(operations=5))
def test_the_exported_model_gives_the_same_answers(station):
    found = check(station)
    if found.stuck and not found.witness:
        return
    network = from_xml(to_xml(checked_network(station, found, "s")))
    times_out, worst, best, stuck, no_deadlock, *claims = verify(
        network, [query.formula for query in network.queries]
    )
    assert stuck.satisfied == found.stuck != no_deadlock.satisfied
    if not found.stuck:
        tick = Workload(station, found.plan).grid.tick
        assert worst.extremes[0].value * tick == found.worst_time
        assert best.extremes[0].value * tick == found.best_time
        assert times_out.satisfied == (found.worst_time > station.coarse_time)
        assert [claim.satisfied for claim in claims] == [False, True, False, True]


@given(stations())
def test_the_bounds_that_stand_in_at_a_limit_are_safe(station):
    found, hurried = check(station), check_station(station, "s", Budget.of(0))
    assert not hurried.proven
    if found.stuck:
        assert not bounds.never_stuck(Workload(station))
        assert hurried.worst_time is None
    else:
        assert hurried.worst_time_bound <= found.worst_time
        assert hurried.worst_time is None or found.worst_time <= hurried.worst_time
        assert hurried.best_time is None or hurried.plan or hurried.best_time <= found.best_time
