"""What a search with copies is asked, and where it leaves its answers."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from twin.balance.copies.allowance import Allowance, copies_for
from twin.balance.goal import Goal
from twin.balance.problem import Line, Problem

Objective = Literal["stations", "cycle", "added"]


@dataclass(frozen=True)
class Layout:
    """`added` counts the copies beyond those that the positions must have."""

    line: Line
    copies: tuple[int, ...]
    cycle: Fraction
    added: int

    @property
    def stations(self) -> int:
        return sum(self.copies)


@dataclass(frozen=True)
class Aim:
    """Among lines within the limits, one with the smallest value of the objective."""

    problem: Problem
    allowance: Allowance
    objective: Objective
    stations: int
    cycle: Fraction
    added: int | None = None

    @property
    def positions(self) -> int:
        return min(self.allowance.reach(self.stations), self.problem.positions)

    @property
    def relaxed(self) -> Goal:
        """Every line of the aim is one of this goal, where all positions carry the most."""
        return Goal(self.problem, "any line", self.positions, self.capacity(self.allowance.most))

    def capacity(self, copies: int) -> int:
        return math.floor(copies * self.cycle)

    def value(self, layout: Layout) -> Fraction:
        return Fraction(getattr(layout, self.objective))

    def capped(self, value: Fraction) -> Aim:
        if self.objective == "stations":
            return replace(self, stations=int(value))
        if self.objective == "cycle":
            return replace(self, cycle=value)
        return replace(self, added=int(value))

    def midway(self, low: Fraction, high: Fraction) -> Fraction:
        """Like `below` and `above`, a value that the objective can take."""
        return max(Fraction((low + high) * parts // 2, parts) for parts in self._parts)

    def below(self, value: Fraction) -> Fraction:
        return max(Fraction(math.ceil(value * parts) - 1, parts) for parts in self._parts)

    def above(self, value: Fraction) -> Fraction:
        return min(Fraction(math.floor(value * parts) + 1, parts) for parts in self._parts)

    @property
    def _parts(self) -> tuple[int, ...]:
        return self.allowance.counts if self.objective == "cycle" else (1,)

    def layout(self, line: Line) -> Layout | None:
        """The line with the copies that serve the objective best, if it keeps the limits."""
        loads = self.problem.loads(line)
        options = [self.allowance.options(at) for at in range(len(loads))]
        cycle = self.cycle
        if self.objective == "cycle":
            cycle = min(cycle, _shortest_cycle(loads, options, self.stations))
        if not cycle and any(loads):
            return None
        copies = tuple(
            max(each.start, copies_for(load, cycle))
            for load, each in zip(loads, options, strict=True)
        )
        if sum(copies) > self.stations or not all(map(range.__contains__, options, copies)):
            return None
        added = sum(copies) - self.allowance.least_size(len(copies))
        return Layout(line, copies, max(map(Fraction, loads, copies)), added)


def _shortest_cycle(loads: Sequence[int], options: Sequence[range], stations: int) -> Fraction:
    """Each spare station goes to the slowest position, for as long as that can take it."""
    slowest = [
        (-Fraction(load, each.start), at, each.start)
        for at, (load, each) in enumerate(zip(loads, options, strict=True))
    ]
    heapq.heapify(slowest)
    for _ in range(stations - sum(each.start for each in options)):
        _, at, copies = slowest[0]
        if copies + 1 not in options[at]:
            break
        heapq.heapreplace(slowest, (-Fraction(loads[at], copies + 1), at, copies + 1))
    return -slowest[0][0]


@dataclass
class Standing:
    """The best layout so far, and a `bound` that no layout's value is below."""

    aim: Aim
    layout: Layout
    on_change: Callable[[Standing], None]
    bound: Fraction = Fraction(0)

    @property
    def value(self) -> Fraction:
        return self.aim.value(self.layout)

    @property
    def to_beat(self) -> Fraction:
        """The largest value that is an improvement."""
        return self.aim.below(self.value)

    @property
    def proven(self) -> bool:
        return self.bound >= self.value

    def offer(self, line: Line) -> None:
        """Takes a line that keeps precedence and the conditions, if it is an improvement."""
        # A gap can be worth keeping, where it leads to a position with copies of its own.
        for candidate in dict.fromkeys([self.aim.problem.close_gaps(line), line]):
            layout = self.aim.layout(candidate)
            if layout and self.aim.value(layout) < self.value:
                self.layout = layout
                self.on_change(self)

    def refute(self, value: Fraction) -> None:
        """It is proven that no layout has this value, or a lower one."""
        self.bound = max(self.bound, self.aim.above(value))
        self.on_change(self)
