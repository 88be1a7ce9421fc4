"""A station's cycle lengths by plain enumeration, with durations on a grid.

It shares no code with the automata or the simulator. For fixed times it is exact.
"""

import itertools
from fractions import Fraction

from twin.model.times import span


class StuckError(Exception):
    pass


def chain(machine, source, target):
    """(mean, cost, longest, shortest) of the preferred chain, or None."""
    if source is None or target is None or source == target:
        return (0, 0, 0, 0)
    found = [
        tuple(
            map(sum, zip(*[(c.time.mean, c.cost, *span(c.time)[::-1]) for c in path], strict=True))
        )
        for length in range(1, 4)
        for path in itertools.permutations(machine.changeovers, length)
        if path[0].source == source
        and path[-1].target == target
        and all(a.target == b.source for a, b in itertools.pairwise(path))
    ]
    return min(found, default=None)


class Enumeration:
    """`plan` is a list of (task id, route, index, unit), for the `best` planner."""

    def __init__(self, station, plan=None, step=Fraction(1), slowest=False):
        self.station, self.plan, self.step, self.slowest = station, plan, step, slowest
        self.machines = {machine.name: machine for machine in station.machines}
        self.units = [(m.name, u) for m in station.machines for u in range(m.count)]
        self.tasks = {task.id: task for task in station.tasks}
        self.initial_modes = tuple(self.machines[name].initial_mode for name, _ in self.units)
        self.memo = {}

    def lengths(self):
        seen, todo, lengths = {self.initial_modes}, [self.initial_modes], set()
        while todo:
            for length, modes in self.go(frozenset(), frozenset(), todo.pop(), ()):
                lengths.add(length)
                if modes not in seen:
                    seen.add(modes)
                    todo.append(modes)
        return lengths

    def operation(self, place):
        return self.tasks[place[0]].routes[place[1]][place[2]]

    def go(self, *state):
        if state not in self.memo:
            self.memo[state] = set(self.outcomes(*state))
        return self.memo[state]

    def outcomes(self, ended, running, modes, charges):
        starts = list(self.starts(ended, running, modes, charges))
        if self.station.cell.planner != "any":
            starts = starts[:1]
        for place, unit, (_, cost, longest, shortest) in starts:
            op = self.operation(place)
            low, high = span(op.time)[0] + shortest, span(op.time)[1] + longest
            low = high if self.slowest else low
            after = (*modes[:unit], op.mode or modes[unit], *modes[unit + 1 :])
            charged = tuple(sorted((*charges, (op.machine, op.cost + cost))))
            for k in range(int((high - low) / self.step) + 1):
                yield from self.go(
                    ended, running | {(place, unit, low + k * self.step)}, after, charged
                )
        if starts:
            return
        if running:
            wait = min(left for _, _, left in running)
            ending = {place for place, _, left in running if left == wait}
            rest = frozenset((p, u, left - wait) for p, u, left in running if left > wait)
            yield from ((wait + t, m) for t, m in self.go(ended | ending, rest, modes, charges))
        elif len(self.done(ended)) < len(self.tasks):
            raise StuckError
        else:
            yield 0, modes

    def done(self, ended):
        return {id for id, r, i in ended if i == len(self.tasks[id].routes[r]) - 1}

    def ready(self, ended, running):
        done, active = self.done(ended), {place[0] for place, _, _ in running}
        begun = ({id for id, _, _ in ended} | active) - done
        passed = {self.operation(place).id for place in ended}
        pending = {op.id for t in self.tasks.values() if t.id not in done for op in t.operations}
        for id, task in self.tasks.items():
            if id in done | active or any(p in self.tasks and p not in done for p in task.after):
                continue
            if self.station.cell.execution == "sequential" and begun - {id}:
                continue
            routes = list(self.station.routes(task))
            routes = routes[:1] if self.station.cell.planner == "priority" else routes
            own = [place for place in ended if place[0] == id]
            for place in [(id, own[0][1], len(own))] if own else [(id, r, 0) for r in routes]:
                if not set(self.operation(place).after) & (pending - passed):
                    yield place

    def starts(self, ended, running, modes, charges):
        started = ended | {place for place, _, _ in running}
        for place in self.ready(ended, running):
            op, options = self.operation(place), []
            for unit, (name, number) in enumerate(self.units):
                if name != op.machine or any(unit == busy for _, busy, _ in running):
                    continue
                way = chain(self.machines[name], modes[unit], op.mode)
                if (
                    way
                    and self.affordable(op, way[1], charges)
                    and self.turn(place, number, started)
                ):
                    options.append((place, unit, way))
            yield from sorted(options, key=lambda option: (option[2][0], option[1]))

    def affordable(self, op, extra, charges):
        cell, own = self.station.cell.cost_limit, self.machines[op.machine].cost_limit
        total = op.cost + extra + sum(cost for _, cost in charges)
        mine = op.cost + extra + sum(cost for name, cost in charges if name == op.machine)
        return (cell is None or total < cell) and (own is None or mine < own)

    def turn(self, place, unit, started):
        if self.plan is None:
            return True
        if (*place, unit) not in self.plan:
            return False
        machine = self.operation(place).machine
        locked = self.station.cell.execution == "sequential" and place[2] == 0
        return all(
            step[:3] in started
            for step in self.plan[: self.plan.index((*place, unit))]
            if (step[3] == unit and self.operation(step).machine == machine)
            or (locked and step[2] == 0)
        )


def shortest_plan(station):
    """The longest cycle of the best of all fixed plans, or None if each gets stuck."""
    counts = {machine.name: machine.count for machine in station.machines}
    times = []
    for routes in itertools.product(*(station.routes(task).items() for task in station.tasks)):
        jobs = [
            (task.id, route, index, counts[op.machine])
            for task, (route, ops) in zip(station.tasks, routes, strict=True)
            for index, op in enumerate(ops)
        ]
        for units in itertools.product(*(range(job[3]) for job in jobs)):
            steps = [(*job[:3], unit) for job, unit in zip(jobs, units, strict=True)]
            for plan in itertools.permutations(steps):
                if any(a[0] == b[0] and a[2] > b[2] for a, b in itertools.combinations(plan, 2)):
                    continue
                try:
                    times.append(max(Enumeration(station, list(plan), slowest=True).lengths()))
                except StuckError:
                    continue
    return min(times, default=None)
