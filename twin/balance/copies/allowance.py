"""How many copies each position may have, and what they can carry."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from twin.balance.goal import Goal
from twin.balance.limits import EVERYWHERE, SumLimit
from twin.balance.problem import Problem
from twin.model.scenario import Scenario

MOST_COPIES = 100


@dataclass(frozen=True)
class Allowance:
    """A position in `fixed` has exactly those copies, and any other from 1 to `free`."""

    fixed: dict[int, int]
    free: int = 1

    @classmethod
    def of(cls, scenario: Scenario) -> Allowance:
        fixed = {at: s.copies for at, s in enumerate(scenario.proposal) if s.copies > 1}
        return cls(fixed, scenario.line.max_copies)

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """Every number of copies that some position may have, in rising order."""
        return tuple(sorted({*range(1, self.free + 1), *self.fixed.values()}))

    @property
    def most(self) -> int:
        return self.counts[-1]

    def options(self, position: int) -> range:
        return range(self.fixed.get(position, 1), self.fixed.get(position, self.free) + 1)

    def useful_positions(self, scenario: Scenario) -> int:
        """A line may pass empty positions to get to one whose copies suit it, or past them all."""
        return max(self.fixed) + 1 + len(scenario.tasks) if self.fixed else 0

    def least_size(self, positions: int) -> int:
        """The stations of a line with so many positions and no copy that can be left out."""
        return positions + sum(count - 1 for at, count in self.fixed.items() if at < positions)

    def reach(self, size: int) -> int:
        """The most positions that a line of so many stations has."""
        for at, count in sorted(self.fixed.items()):
            if at < size:
                size = max(at, size - count + 1)
        return size

    def any_line(self, problem: Problem, size: int | None, cycle_time: Fraction | None) -> Goal:
        """Its lines keep the size with their fewest copies, and the cycle time with their most."""
        positions = None if size is None else self.reach(size)
        if cycle_time is None:
            return Goal.of(problem, "any line", positions)
        where: dict[int, int] = defaultdict(int)
        where[self.free] = EVERYWHERE - sum(1 << at for at in self.fixed)
        for at, count in self.fixed.items():
            where[count] |= 1 << at
        for count, bits in where.items():
            if count < self.most:
                problem = _capped(problem, bits, problem.grid.ticks(count * cycle_time))
        return Goal.of(problem, "any line", positions, self.most * cycle_time)


def copies_for(load: int | Fraction, cycle: Fraction) -> int:
    return math.ceil(load / cycle) if load else 1


def _capped(problem: Problem, positions: int, capacity: int) -> Problem:
    allowed = tuple(
        bits & ~positions if time > capacity else bits
        for bits, time in zip(problem.allowed, problem.times, strict=True)
    )
    limit = SumLimit(problem.times, capacity, positions)
    return replace(problem, allowed=allowed, limits=(*problem.limits, limit))
