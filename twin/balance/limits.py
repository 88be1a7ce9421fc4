"""Limits on what one station holds, in whole numbers. Bit k of `positions` is position k."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import or_

from twin.model.rules import MACHINE_TYPES, TOOL_TYPES, Limit
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.tasks import OPERATOR, Task
from twin.model.units import Grid

EVERYWHERE = -1

Groups = Sequence[Sequence[Task]]
"""The scenario's tasks that make up each task of a problem."""


@dataclass(frozen=True)
class StationLimit(ABC):
    """A task whose entry in `needs` is 0 counts for nothing."""

    needs: tuple[int, ...]
    most: int
    positions: int

    @abstractmethod
    def use(self, tasks: Iterable[int]) -> int: ...

    @property
    def total(self) -> int:
        return self.use(range(len(self.needs)))

    def holds_at(self, position: int) -> bool:
        return bool(self.positions >> position & 1)

    def admits(self, task: int, others: Collection[int], position: int) -> bool:
        counts = self.needs[task] and self.holds_at(position)
        return not counts or self.use([task, *others]) <= self.most


class SumLimit(StationLimit):
    """Each need is an amount, which may exceed 64 bits."""

    def use(self, tasks: Iterable[int]) -> int:
        return sum(map(self.needs.__getitem__, tasks))


class TypeLimit(StationLimit):
    """Each need has a bit for each type. Tasks at one station share a type."""

    def use(self, tasks: Iterable[int]) -> int:
        return reduce(or_, map(self.needs.__getitem__, tasks), 0).bit_count()


def station_limits(scenario: Scenario, rule: Limit, groups: Groups) -> list[StationLimit]:
    """Empty if one station could hold everything."""
    positions = position_bits(rule.stations) or EVERYWHERE
    limits: Iterable[StationLimit]
    if rule.subject == MACHINE_TYPES:
        limits = _machine_limits(scenario, groups, int(rule.max), positions)
    elif rule.subject == TOOL_TYPES:
        tools = _as_bits([tool for task in group for tool in task.tools] for group in groups)
        limits = [TypeLimit(tools, int(rule.max), positions)]
    else:
        amounts = [
            sum((task.attribute(rule.subject) for task in group), Fraction(0)) for group in groups
        ]
        grid = Grid.fitting(amounts)
        limits = [SumLimit(tuple(map(grid.ticks, amounts)), grid.ticks(rule.max), positions)]
    return [limit for limit in limits if limit.positions and limit.total > limit.most]


def position_bits(stations: Iterable[int]) -> int:
    """From positions as the user counts them."""
    return sum(1 << (position - 1) for position in set(stations))


def _machine_limits(
    scenario: Scenario, groups: Groups, most: int, positions: int
) -> Iterator[TypeLimit]:
    """A station's equipment decides which routes count, so each kind of station has its own."""
    stations = [(1 << at, station) for at, station in enumerate(scenario.proposal)]
    stations.append((EVERYWHERE << len(stations), scenario.default_station))
    where: dict[tuple[int, ...], int] = defaultdict(int)
    for bits, station in stations:
        needs = _as_bits(_machines(station, group) for group in groups)
        where[needs] |= bits
    return (TypeLimit(needs, most, bits & positions) for needs, bits in where.items())


def _machines(station: Station, tasks: Sequence[Task]) -> Iterator[str]:
    for task in tasks:
        for route in station.routes(task).values():
            yield from (step.machine for step in route if step.machine != OPERATOR)


def _as_bits(groups: Iterable[Iterable[str]]) -> tuple[int, ...]:
    bit: dict[str, int] = {}
    return tuple(
        sum(bit.setdefault(name, 1 << len(bit)) for name in sorted(set(names))) for names in groups
    )
