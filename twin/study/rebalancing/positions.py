"""The equipment along the line, and what it implies for every assignment without a search."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from twin.check.bounds import longest_possible
from twin.check.workload import Workload
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.units import Grid
from twin.study.rebalancing.equipment import Equipment


class Positions:
    """`grid` holds every pace that a check can find. A `size` counts every copy of a station."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        every = [*scenario.proposal, scenario.default_station]
        workloads = {
            kind: Workload(replace(station, tasks=scenario.tasks))
            for kind, station in {_kind(station): station for station in every}.items()
        }
        shares = scenario.mix.shares if scenario.mix else ()
        parts = math.lcm(*(share.denominator for share in shares))
        parts *= math.lcm(*(station.copies for station in every))
        self.grid = Grid(Grid.fitting(work.grid.tick for work in workloads.values()).tick / parts)
        kinds = {kind: Equipment(work, self.grid) for kind, work in workloads.items()}
        self._by_position = [kinds[_kind(station)] for station in every]
        self.kinds = list(kinds.values())

    def __getitem__(self, position: int) -> Equipment:
        return self._by_position[min(position, len(self._by_position) - 1)]

    def size(self, positions: int) -> int:
        return sum(self[position].copies for position in range(positions))

    def within(self, size: int) -> int:
        """The positions that a line of this size has."""
        count = 0
        while (size := size - self[count].copies) >= 0:
            count += 1
        return count

    def most_useful(self) -> int:
        """Past the last position that is named, a position for each task leaves nothing to gain."""
        rules = self.scenario.rules
        named = [position for rule in rules for position in getattr(rule, "stations", ())]
        return max([len(self.scenario.proposal), *named]) + len(self.scenario.tasks)

    def least_time(self, id: str) -> Fraction:
        """Of a cycle with this task, at the station that suits it best."""
        able = (kind for kind in self.kinds if id in kind.runnable)
        return self.grid.time(min((max(kind.least_loads(id)) for kind in able), default=0))

    def least_pace(self, id: str) -> Fraction:
        """No line with this task is quicker."""
        most = self.scenario.line.max_copies
        return min(
            (
                self.grid.time(max(kind.least_loads(id))) / max(kind.copies, most)
                for kind in self.kinds
                if id in kind.runnable
            ),
            default=Fraction(0),
        )

    def longest_pace(self) -> Fraction:
        return max(longest_possible(kind.work) for kind in self.kinds)

    def cycle_time_bound(self, size: int) -> Fraction:
        """From the longest task and from the work per unit, for any assignment and schedule."""
        loads = [Fraction(self._work(m), units) for m, units in self._units(size).items() if units]
        ticks = max(loads, default=Fraction(0))
        return max(
            self.grid.time(ticks if self._copies_are_free else math.ceil(ticks)), self._slowest
        )

    @property
    def _copies_are_free(self) -> bool:
        return self.scenario.line.max_copies > 1

    @cached_property
    def _slowest(self) -> Fraction:
        return max(self.least_pace(task.id) for task in self.scenario.tasks)

    def _units(self, size: int) -> Counter[str | None]:
        """The most that can work at once, by machine, and of all machines under None."""
        total: Counter[str | None] = Counter()
        if self._copies_are_free:
            for kind in self.kinds:
                total |= Counter({m: size * units for m, units in _at_once(kind).items()})
            return total
        for kind in (self[position] for position in range(self.within(size))):
            total.update({m: kind.copies * units for m, units in _at_once(kind).items()})
        return total

    def _work(self, machine: str | None) -> int:
        rows = (
            [kind.least_loads(task.id, machine) for kind in self.kinds if task.id in kind.runnable]
            for task in self.scenario.tasks
        )
        least = [list(map(min, zip(*row, strict=True))) for row in rows if row]
        return max(map(sum, zip(*least, strict=True)), default=0)

    @cached_property
    def additive_times(self) -> dict[str, Fraction] | None:
        """Each task's share of the worst time, if that is a plain sum wherever the task goes."""
        times: dict[str, int] = {}
        for kind in self.kinds:
            shares = kind.shares_of_worst_time()
            if shares is None or any(times.setdefault(i, t) != t for i, t in shares.items()):
                return None
        return {task.id: self.grid.time(times.get(task.id, 0)) for task in self.scenario.tasks}

    @cached_property
    def coarse_times_are_exact(self) -> bool:
        """Then phase 1 solves the whole problem."""
        return self.additive_times == {task.id: task.time for task in self.scenario.tasks}


def _kind(station: Station) -> object:
    return station.machines, station.cell, station.copies


def _at_once(kind: Equipment) -> dict[str | None, int]:
    if kind.serial:
        return dict.fromkeys([None, *kind.units], 1)
    return dict([(None, sum(kind.units.values())), *kind.units.items()])
