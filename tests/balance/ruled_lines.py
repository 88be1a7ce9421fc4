"""Small random lines with every kind of rule, and all of their assignments by brute force."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

from tests.balance.lines import line
from twin.model.rules import Allowed, Apart, Limit, Together
from twin.model.stations import Machine, Station
from twin.model.tasks import Operation, Task
from twin.model.times import Fixed

MACHINES = ("operator", "mill", "press", "robot")
BLURS = (Fraction(0), Fraction(0), Fraction(1, 3), Fraction(1, 10**30))


def random_line(rng, most_rules=4):
    """It has a number of stations as its target. Rules name positions up to 3."""
    ids = rng.sample("abcde", rng.randint(2, 5))
    blur = rng.choice(BLURS)
    tasks = [_task(rng, id, ids[:index], blur) for index, id in enumerate(ids)]
    rng.shuffle(tasks)
    return line(
        *tasks,
        stations=rng.randint(2, 4),
        rules=tuple(_rule(rng, ids, blur) for _ in range(rng.randint(0, most_rules))),
        proposal=tuple(_station(rng) for _ in range(rng.randint(0, 2))),
        default_station=Station("", machines=tuple(map(Machine, MACHINES))),
    )


def _task(rng, id, earlier, blur):
    time = rng.randint(0, 5) + blur * rng.randint(0, 1)
    routes = tuple(
        tuple(
            Operation(machine, Fixed(time))
            for machine in rng.sample(MACHINES, 1 + (rng.random() < 0.2))
        )
        for _ in range(rng.randint(1, 2))
    )
    return Task(
        id,
        Fraction(time),
        routes,
        after=tuple(other for other in earlier if rng.random() < 0.3),
        attributes=(("space", Fraction(rng.randint(0, 3), 10) + blur / 10 * rng.randint(0, 1)),),
        tools=tuple(rng.sample("xyz", rng.randint(0, 2))),
    )


def _station(rng):
    return Station("own", machines=tuple(map(Machine, ["operator", *rng.sample(MACHINES[1:], 2)])))


def _rule(rng, ids, blur):
    positions = tuple(rng.sample([1, 2, 3], rng.randint(1, 2)))
    where = rng.choice([(), positions])
    return rng.choice(
        [
            Allowed(rng.choice(ids), positions),
            Together(tuple(rng.sample(ids, 2))),
            Apart(tuple(rng.sample(ids, 2))),
            Limit("space", Fraction(rng.randint(2, 5), 10) + blur / 10 * rng.randint(0, 1), where),
            Limit("machine_types", Fraction(rng.randint(1, 2)), where),
            Limit("tool_types", Fraction(rng.randint(1, 2)), where),
        ]
    )


def every_assignment(scenario, stations):
    """Each, as the position of every task, that keeps precedence, machines and rules."""
    ids = [task.id for task in scenario.tasks]
    for positions in product(range(stations), repeat=len(ids)):
        at = dict(zip(ids, positions, strict=True))
        if (
            all(at[id] <= at[task.id] for task in scenario.tasks for id in task.after)
            and all(_kept(scenario, rule, at) for rule in scenario.rules)
            and all(_routes(scenario, task, at) for task in scenario.tasks)
        ):
            yield at


def has_line(scenario, rules):
    return any(every_assignment(replace(scenario, rules=tuple(rules)), scenario.target.stations))


def cycle(scenario, at):
    return max(sum(task.time for task in scenario.tasks if at[task.id] == k) for k in at.values())


def positions(assignment):
    return {id: at for at, ids in enumerate(assignment) for id in ids}


def _routes(scenario, task, at):
    station = (*scenario.proposal, *[scenario.default_station] * 9)[at[task.id]]
    present = {machine.name for machine in station.machines}
    return [used for route in task.routes if (used := {op.machine for op in route}) <= present]


def _kept(scenario, rule, at):
    if isinstance(rule, Allowed):
        return at[rule.task] + 1 in rule.stations
    if not isinstance(rule, Limit):
        first, second = rule.tasks
        return (at[first] == at[second]) == isinstance(rule, Together)
    for position in rule.stations or {k + 1 for k in at.values()}:
        here = [task for task in scenario.tasks if at[task.id] + 1 == position]
        if _use(scenario, rule.subject, here, at) > rule.max:
            return False
    return True


def _use(scenario, subject, tasks, at):
    if subject == "space":
        return sum(task.attributes[0][1] for task in tasks)
    if subject == "tool_types":
        return len({tool for task in tasks for tool in task.tools})
    routes = [route for task in tasks for route in _routes(scenario, task, at)]
    return len(set().union(*routes) - {"operator"})
