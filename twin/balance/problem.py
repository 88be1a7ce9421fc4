"""A scenario as back ends see it: whole ticks, and tasks and positions counted from 0."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import networkx as nx

from twin.balance.conditions import Condition, Equipped
from twin.balance.limits import EVERYWHERE, StationLimit, position_bits, station_limits
from twin.model.errors import InputError
from twin.model.precedence import placement_graph
from twin.model.rules import MACHINE_TYPES, Allowed, Apart, Limit, Together
from twin.model.scenario import Assignment, Scenario
from twin.model.tasks import Task
from twin.model.units import Grid

LAST_NAMED_POSITION = 2000

ROUND_SHARE = 0.75  # of the times, which a common step must divide
SHORTEST_STEP = 4  # in ticks; less is mostly chance
STEPS_TRIED = 8

Line = tuple[int, ...]
"""The position of each task."""

Neighbours = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Problem:
    """Tasks that must share a station are one task here, and `members` has their ids.

    Predecessors come first. Bit k of `allowed[task]` is set if the task may lie at position k.
    No line gains from more than `positions` stations. Times may exceed 64 bits.
    """

    grid: Grid
    members: tuple[tuple[str, ...], ...]
    times: tuple[int, ...]
    predecessors: Neighbours
    successors: Neighbours
    positions: int
    allowed: tuple[int, ...]
    apart: tuple[tuple[int, ...], ...]
    limits: tuple[StationLimit, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario, conditions: Sequence[Condition], stations: int = 0) -> Problem:
        """It has at least `stations` positions."""
        grid = Grid.fitting(task.time for task in scenario.tasks)
        members, graph = _merge(scenario, conditions)
        groups = [[scenario.task(id) for id in ids] for ids in members]
        index = _index(members)
        positions = max(stations, _last_special_position(scenario, conditions) + len(members))
        allowed = [(1 << positions) - 1] * len(members)
        apart, limits = [], []
        for condition in conditions:
            if isinstance(condition, Allowed | Equipped):
                allowed[index[condition.task]] &= _allowed_bits(scenario, condition)
            elif isinstance(condition, Apart):
                group = [index[id] for id in dict.fromkeys(condition.tasks)]
                if len(set(group)) < len(group):
                    # Two of them must also share a station, so no position will do.
                    allowed[group[0]] = 0
                apart.append(tuple(sorted(set(group))))
            elif isinstance(condition, Limit):
                limits += station_limits(scenario, condition, groups)
        for limit, task in product(limits, range(len(members))):
            if limit.use([task]) > limit.most:
                allowed[task] &= ~limit.positions
        return cls(
            grid=grid,
            members=members,
            times=tuple(sum(grid.ticks(task.time) for task in group) for group in groups),
            predecessors=tuple(tuple(sorted(graph.pred[task])) for task in range(len(members))),
            successors=tuple(tuple(sorted(graph.succ[task])) for task in range(len(members))),
            positions=positions,
            allowed=tuple(allowed),
            apart=tuple(apart),
            limits=tuple(limits),
        )

    @property
    def tasks(self) -> range:
        return range(len(self.times))

    @cached_property
    def work(self) -> int:
        return sum(self.times)

    @cached_property
    def common_steps(self) -> tuple[int, ...]:
        """In ticks, what divides most times, such as a second where few have decimals.

        A cycle of 59.999 s then looks roomier than one of 59 s, though few loads can use that.
        The longest step comes first.
        """
        times = [time for time in self.times if time]
        divisors = Counter(math.gcd(*pair) for pair in pairwise(times)).most_common(STEPS_TRIED)
        steps = sorted((step for step, _ in divisors if step >= SHORTEST_STEP), reverse=True)
        enough = ROUND_SHARE * len(times)
        return tuple(step for step in steps if sum(not time % step for time in times) >= enough)

    @cached_property
    def plain(self) -> bool:
        """Whether only precedence and times restrict the line."""
        return not (self.positions_matter or self.apart or self.limits)

    @cached_property
    def positions_matter(self) -> bool:
        confined = any(bits.bit_count() < self.positions for bits in self.allowed)
        return confined or any(limit.positions != EVERYWHERE for limit in self.limits)

    @cached_property
    def fewest_stations(self) -> int:
        """The rules need so many, whatever the cycle."""
        spread = (
            -(-limit.total // limit.most)
            for limit in self.limits
            if limit.positions == EVERYWHERE and limit.most
        )
        return max([1, *map(len, self.apart), *spread])

    @cached_property
    def index(self) -> dict[str, int]:
        """The task that each of the scenario's ids belongs to."""
        return _index(self.members)

    @cached_property
    def rivals(self) -> tuple[frozenset[int], ...]:
        """For each task, those that may not share its station."""
        rivals: list[set[int]] = [set() for _ in self.tasks]
        for group in self.apart:
            for task in group:
                rivals[task].update(group)
        return tuple(frozenset(others - {task}) for task, others in enumerate(rivals))

    @cached_property
    def heads(self) -> tuple[int, ...]:
        """The time of each task and of all that precede it, directly or not."""
        return self._reachable_work(self.tasks, self.predecessors)

    @cached_property
    def tails(self) -> tuple[int, ...]:
        """The time of each task and of all that follow it, directly or not."""
        return self._reachable_work(reversed(self.tasks), self.successors)

    def allows(self, task: int, position: int) -> bool:
        return bool(self.allowed[task] >> position & 1)

    def fits(self, task: int, others: Collection[int], position: int) -> bool:
        """Whether the conditions let a task join the others at a position. Time plays no part.

        The others must keep them. A task that does not fit never does once more have joined.
        """
        if not (self.allowed[task] >> position & 1 and self.rivals[task].isdisjoint(others)):
            return False
        return not self.limits or all(limit.admits(task, others, position) for limit in self.limits)

    def keeps_rules(self, line: Sequence[int]) -> bool:
        """Whether every condition holds. Precedence and time play no part."""
        stations: dict[int, list[int]] = defaultdict(list)
        for task, position in enumerate(line):
            if not self.fits(task, stations[position], position):
                return False
            stations[position].append(task)
        return True

    def stations(self, line: Line) -> list[list[int]]:
        """The tasks at each position."""
        stations: list[list[int]] = [[] for _ in range(station_count(line))]
        for task, position in enumerate(line):
            stations[position].append(task)
        return stations

    def loads(self, line: Sequence[int]) -> list[int]:
        loads = [0] * station_count(line)
        for time, position in zip(self.times, line, strict=True):
            loads[position] += time
        return loads

    def cycle(self, line: Line) -> int:
        return max(self.loads(line))

    def close_gaps(self, line: Line) -> Line:
        """The line without those empty positions that no condition needs."""
        for gap in sorted(set(range(max(line))) - set(line), reverse=True):
            if all(self.allows(task, at - 1) for task, at in enumerate(line) if at > gap):
                closed = tuple(at - (at > gap) for at in line)
                if not self.limits or self.keeps_rules(closed):
                    line = closed
        return line

    def line(self, assignment: Assignment) -> Line:
        position = {id: at for at, ids in enumerate(assignment) for id in ids}
        return tuple(position[ids[0]] for ids in self.members)

    def assignment(self, line: Line, order: Iterable[Task]) -> Assignment:
        """Each station lists its tasks in the given order."""
        stations: list[list[str]] = [[] for _ in range(station_count(line))]
        for task in order:
            stations[line[self.index[task.id]]].append(task.id)
        return tuple(map(tuple, stations))

    def _reachable_work(self, order: Iterable[int], neighbours: Neighbours) -> tuple[int, ...]:
        reached = [1 << task for task in self.tasks]
        for task in order:
            for neighbour in neighbours[task]:
                reached[task] |= reached[neighbour]
        # Summing by binary digit takes a few bit counts per task, not a loop over all others.
        digits = [
            sum((time >> digit & 1) << task for task, time in enumerate(self.times))
            for digit in range(max(self.times).bit_length())
        ]
        return tuple(
            sum((tasks & ones).bit_count() << digit for digit, ones in enumerate(digits))
            for tasks in reached
        )


def station_count(line: Sequence[int]) -> int:
    """An empty position before the last task counts as a station."""
    return max(line) + 1


def _index(members: Sequence[Sequence[str]]) -> dict[str, int]:
    return {id: task for task, ids in enumerate(members) for id in ids}


def _merge(
    scenario: Scenario, conditions: Sequence[Condition]
) -> tuple[tuple[tuple[str, ...], ...], nx.DiGraph[int]]:
    """The groups that share a station, predecessors first, and the arcs between them."""
    graph = placement_graph(scenario.tasks)
    for condition in conditions:
        if isinstance(condition, Together):
            nx.add_cycle(graph, condition.tasks)
    listed = scenario.task_index.__getitem__
    merged = nx.condensation(graph)
    ids = {node: tuple(sorted(merged.nodes[node]["members"], key=listed)) for node in merged}
    order = list(nx.lexicographical_topological_sort(merged, key=lambda node: listed(ids[node][0])))
    numbers = {node: number for number, node in enumerate(order)}
    return tuple(ids[node] for node in order), nx.relabel_nodes(merged, numbers)


def _last_special_position(scenario: Scenario, conditions: Sequence[Condition]) -> int:
    """Past this position, counted from 1, all stations are alike."""
    last = 0
    for condition in conditions:
        counts_machines = isinstance(condition, Limit) and condition.subject == MACHINE_TYPES
        if isinstance(condition, Equipped) or counts_machines:
            last = max(last, len(scenario.proposal))
        if isinstance(condition, Allowed | Limit):
            named = max(condition.stations, default=0)
            if named > LAST_NAMED_POSITION:
                subject = condition.task if isinstance(condition, Allowed) else condition.subject
                raise InputError(
                    f"The rule for '{subject}' names station {named}.",
                    f"Use positions up to {LAST_NAMED_POSITION}.",
                    scenario.source,
                )
            last = max(last, named)
    return last


def _allowed_bits(scenario: Scenario, condition: Allowed | Equipped) -> int:
    bits = position_bits(condition.stations)
    if isinstance(condition, Equipped) and condition.beyond:
        return bits | EVERYWHERE << len(scenario.proposal)
    return bits
