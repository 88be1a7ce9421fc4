"""Random small lines with parallel copies, against trying every assignment and every count."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.balance.ruled_lines import every_assignment, positions, random_line
from twin.balance import balance_line, optimal_assignments
from twin.balance.copies import filling, search
from twin.model.budget import Budget
from twin.model.errors import NoLineError
from twin.model.scenario import LineSettings, Target

SPECIAL_POSITIONS = 3


def line_with_copies(rng):
    while len((scenario := random_line(rng, most_rules=2)).tasks) > 4:
        pass
    proposal = tuple(replace(s, copies=rng.choice([1, 1, 2, 3])) for s in scenario.proposal)
    free = rng.randint(1 if any(s.copies > 1 for s in proposal) else 2, 3)
    takt = Target(Fraction(rng.randint(3, 12), rng.choice([2, 3])))
    target = rng.choice([takt, Target(stations=rng.randint(1, 6))])
    return replace(scenario, proposal=proposal, target=target, line=LineSettings(max_copies=free))


def loads(scenario, at):
    return [
        sum((task.time for task in scenario.tasks if at[task.id] == position), Fraction(0))
        for position in range(max(at.values()) + 1)
    ]


def pace(loads, copies):
    return max(load / count for load, count in zip(loads, copies, strict=True))


def options(scenario, position, load):
    own = scenario.station(position).copies
    return [own] if own > 1 or not load else range(1, scenario.line.max_copies + 1)


def optimum(scenario):
    """The stations, the cycle time and the copies beyond one a position. None without a line."""
    takt, stations = scenario.target.takt, scenario.target.stations
    every = every_assignment(scenario, stations or SPECIAL_POSITIONS + len(scenario.tasks))
    figures = {
        (sum(copies), pace(each, copies), sum(copies) - len(copies))
        for each in {tuple(loads(scenario, at)) for at in every}
        for copies in product(*(options(scenario, at, load) for at, load in enumerate(each)))
    }
    if takt:
        return min((each for each in figures if each[1] <= takt), default=None)
    within = (each for each in figures if each[0] <= stations)
    return min(within, key=lambda each: (each[1], each[0], each[2]), default=None)


@pytest.mark.parametrize("cp_sat_alone", [False, True])
@given(seed=st.integers(0, 2**32))
def test_balancing_with_copies_agrees_with_brute_force(cp_sat_alone, seed):
    scenario = line_with_copies(random.Random(seed))
    expected = optimum(scenario)
    if expected is None:
        with pytest.raises(NoLineError) as caught:
            balance_line(scenario, Budget())
        assert "rules:\nChange" not in str(caught.value)
        return
    with pytest.MonkeyPatch.context() as patch:
        if cp_sat_alone:
            patch.setattr(filling, "improve", lambda *_: None)
            patch.setattr(search, "_without_copies", lambda *_: None)
        balance = balance_line(scenario, Budget())
    assert (balance.size, balance.cycle_time, balance.size - len(balance.assignment)) == expected
    assert (balance.station_bound, balance.cycle_time_bound) == expected[:2]
    assert bool(balance.copies) == bool(expected[2])


@given(seed=st.integers(0, 2**32))
def test_equally_good_lines_keep_the_copies_and_none_is_missing(seed):
    scenario = line_with_copies(random.Random(seed))
    try:
        balance = balance_line(scenario, Budget())
    except NoLineError:
        return
    copies = balance.copies or (1,) * len(balance.assignment)
    expected = [
        sorted(at.items())
        for at in every_assignment(scenario, len(copies))
        if len(each := loads(scenario, at)) == len(copies)
        and pace(each, copies) <= balance.cycle_time
    ]
    listed = optimal_assignments(scenario, balance, Budget())
    assert sorted(sorted(positions(each).items()) for each in listed) == sorted(expected)
