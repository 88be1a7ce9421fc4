"""What is wrong with where tasks lie, whatever their times."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from twin.model.precedence import operation_owners
from twin.model.rules import MACHINE_TYPES, TOOL_TYPES, Allowed, Apart, Limit, Rule, Together
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.tasks import OPERATOR, Task
from twin.model.units import format_number


def placement_problems(scenario: Scenario, stations: Sequence[Station]) -> list[str]:
    """A sentence for each problem."""
    placement = _Placement(scenario, stations)
    return [
        *(problem for task in scenario.tasks for problem in placement.of_task(task)),
        *(problem for rule in scenario.rules for problem in placement.of_rule(rule)),
    ]


def breaks_only_row_order(scenario: Scenario, stations: Sequence[Station]) -> bool:
    """Whether all its problems rest on a precedence that the reader had to assume."""
    if not (scenario.order_assumed and placement_problems(scenario, stations)):
        return False
    free = replace(scenario, tasks=tuple(replace(task, after=()) for task in scenario.tasks))
    return not placement_problems(free, stations)


def usage(station: Station, subject: str) -> Fraction:
    """What a limit on this subject is held against."""
    if subject == MACHINE_TYPES:
        # Every route that the station can run counts, since its planner may take any of them.
        routes = (route for task in station.tasks for route in station.routes(task).values())
        return Fraction(len({op.machine for route in routes for op in route} - {OPERATOR}))
    if subject == TOOL_TYPES:
        return Fraction(len({tool for task in station.tasks for tool in task.tools}))
    return sum((task.attribute(subject) for task in station.tasks), Fraction(0))


def told_apart(first: Fraction, second: Fraction) -> tuple[str, str]:
    """Two numbers, with enough digits to show that they differ."""
    for digits in range(6, 17):
        texts = format_number(first, digits), format_number(second, digits)
        if texts[0] != texts[1]:
            break
    return texts


def _title(task: Task) -> str:
    return f'{task.id} "{task.name}"' if task.name and task.name != task.id else task.id


class _Placement:
    def __init__(self, scenario: Scenario, stations: Sequence[Station]) -> None:
        self.scenario, self.stations = scenario, stations
        self.owners = operation_owners(scenario.tasks)
        self.positions: dict[str, list[int]] = defaultdict(list)
        for position, station in enumerate(stations):
            for task in station.tasks:
                self.positions[task.id].append(position)

    def _names(self, id: str) -> str:
        return " and ".join(self.stations[position].name for position in self.positions[id])

    def _at(self, id: str) -> str:
        return f"{_title(self.scenario.task(id))} (at {self._names(id)})"

    def of_task(self, task: Task) -> Iterator[str]:
        positions = self.positions[task.id]
        if not positions:
            yield f"Task {_title(task)} is at no station."
            return
        if len(positions) > 1:
            yield f"Task {_title(task)} is assigned more than once: to {self._names(task.id)}."
        awaited = [self.owners[id] for operation in task.operations for id in operation.after]
        for before in dict.fromkeys([*task.after, *awaited]):
            if min(self.positions[before], default=0) > positions[0]:
                yield f"Task {self._at(task.id)} must wait for {self._at(before)}, further down."
        for station in (self.stations[position] for position in positions):
            if not station.routes(task):
                yield f"Task {_title(task)} needs a machine that {station.name} lacks."

    def of_rule(self, rule: Rule) -> Iterator[str]:
        match rule:
            case Allowed(id, allowed) if any(p + 1 not in allowed for p in self.positions[id]):
                listed = " or ".join(map(str, allowed))
                yield f"Task {self._at(id)} is allowed only at position {listed}."
            case Together(ids) if len({p for id in ids for p in self.positions[id]}) > 1:
                placed = ", ".join(self._at(id) for id in ids if self.positions[id])
                yield f"These tasks must share a station: {placed}."
            case Apart(ids):
                for a, b in combinations(dict.fromkeys(ids), 2):
                    if set(self.positions[a]) & set(self.positions[b]):
                        yield f"Tasks {self._at(a)} and {self._at(b)} must not share a station."
            case Limit():
                yield from self._of_limit(rule)

    def _of_limit(self, limit: Limit) -> Iterator[str]:
        for position, station in enumerate(self.stations, 1):
            if limit.stations and position not in limit.stations:
                continue
            if (used := usage(station, limit.subject)) > limit.max:
                amount, most = told_apart(used, limit.max)
                yield f"{station.name} has {limit.subject} of {amount}, over the limit of {most}."
