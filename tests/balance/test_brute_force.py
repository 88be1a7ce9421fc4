"""Random small lines, against trying every assignment."""

import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.balance.lines import PLAIN, WITH_MILL, line, task
from twin.balance import balance_line
from twin.model.budget import Budget
from twin.model.errors import NoLineError
from twin.model.rules import Allowed, Apart, Together

SPECIAL_POSITIONS = 3
BLURS = [0, 0, Fraction(1, 3), Fraction(1, 10**9), Fraction(1, 10**30)]


def random_line(rng):
    """Returns the scenario, with shuffled ids, zero times, isolated tasks and perhaps rules."""
    ruled = rng.random() < 0.6
    ids = rng.sample("abcdefg", rng.randint(1, 5 if ruled else 6))
    blur = rng.choice(BLURS)
    tasks = [
        task(
            id,
            rng.randint(0, 9) + blur * rng.randint(0, 2),
            after=[other for other in ids[:index] if rng.random() < 0.25],
            machine="mill" if ruled and rng.random() < 0.1 else "operator",
            waits=[other for other in ids if other != id and rng.random() < 0.03],
        )
        for index, id in enumerate(ids)
    ]
    rng.shuffle(tasks)
    takt = rng.randint(7, 16) + blur * rng.randint(0, 3)
    return line(
        *tasks,
        **rng.choice([{"takt": takt}, {"stations": rng.randint(1, 4)}]),
        rules=tuple(random_rule(rng, ids) for _ in range(rng.randint(0, 3) * ruled)),
        proposal=tuple(rng.choices([PLAIN, WITH_MILL], k=rng.randint(0, SPECIAL_POSITIONS))),
        default_station=rng.choice([PLAIN, WITH_MILL]),
    )


def random_rule(rng, ids):
    group = tuple(rng.sample(ids, min(len(ids), rng.randint(2, 3))))
    positions = tuple(rng.sample(range(1, SPECIAL_POSITIONS + 1), rng.randint(1, 2)))
    return rng.choice([Allowed(rng.choice(ids), positions), Together(group), Apart(group)])


def may_place(scenario, at, new):
    """Whether the tasks placed so far, of which `new` is the latest, break nothing."""
    for placed in map(scenario.task, at):
        waited = (*placed.after, *placed.routes[0][0].after)
        if any(at.get(id, 0) > at[placed.id] for id in waited):
            return False
    for rule in scenario.rules:
        if isinstance(rule, Allowed):
            if rule.task == new.id and at[new.id] + 1 not in rule.stations:
                return False
            continue
        used = [at[id] for id in rule.tasks if id in at]
        if used and len(set(used)) != (1 if isinstance(rule, Together) else len(used)):
            return False
    return bool(scenario.station(at[new.id]).routes(new))


def cycles(scenario, stations, at=None):
    """The cycle time of every legal assignment on at most so many stations."""
    at = at or {}
    loads = [sum(scenario.task(id).time for id in at if at[id] == k) for k in set(at.values())]
    if scenario.target.takt is not None and max(loads, default=0) > scenario.target.takt:
        return
    if len(at) == len(scenario.tasks):
        yield max(loads)
        return
    new = scenario.tasks[len(at)]
    for position in range(stations):
        if may_place(scenario, {**at, new.id: position}, new):
            yield from cycles(scenario, stations, {**at, new.id: position})


def optimum(scenario):
    """The stations and the cycle time, or None where there is no line."""
    best = None
    for count in range(
        1, (scenario.target.stations or SPECIAL_POSITIONS + len(scenario.tasks)) + 1
    ):
        cycle = min(cycles(scenario, count), default=None)
        if cycle is not None and (best is None or cycle < best[1]):
            best = count, cycle
        if scenario.target.takt is not None and (
            best or any(task.time > scenario.target.takt for task in scenario.tasks)
        ):
            break
    return best


@pytest.mark.usefixtures("back_end")
@settings(max_examples=2 * settings.default.max_examples)
@given(seed=st.integers(0, 2**32))
def test_balancing_agrees_with_brute_force(seed):
    scenario = random_line(random.Random(seed))
    expected = optimum(scenario)
    if expected is None:
        with pytest.raises(NoLineError):
            balance_line(scenario, Budget())
        return
    balance = balance_line(scenario, Budget())
    assert (len(balance.assignment), balance.cycle_time) == expected
    assert (balance.station_bound, balance.cycle_time_bound) == expected
