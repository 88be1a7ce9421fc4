"""What a back end is asked, and where it leaves its answers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from twin.balance.problem import Line, Problem, station_count

Objective = Literal["stations", "cycle", "any line"]


@dataclass(frozen=True)
class Goal:
    """Among lines within `stations` and `cycle`, one with the smallest value of the objective."""

    problem: Problem
    objective: Objective
    stations: int
    cycle: int

    @classmethod
    def of(
        cls,
        problem: Problem,
        objective: Objective,
        stations: int | None = None,
        cycle_time: Fraction | None = None,
    ) -> Goal:
        """Limits that are absent, or too wide to matter, become the widest that do."""
        cycle = problem.work if cycle_time is None else problem.grid.ticks(cycle_time)
        stations = problem.positions if stations is None else stations
        return cls(problem, objective, min(stations, problem.positions), min(cycle, problem.work))

    @property
    def ceiling(self) -> int:
        """The largest value that a line may have."""
        return {"stations": self.stations, "cycle": self.cycle, "any line": 0}[self.objective]

    def value(self, line: Line) -> int:
        if self.objective == "stations":
            return station_count(line)
        return self.problem.cycle(line) if self.objective == "cycle" else 0

    def capped(self, value: int) -> Goal:
        """The same goal among the lines with at most this value."""
        if self.objective == "stations":
            return replace(self, stations=value)
        return replace(self, cycle=value) if self.objective == "cycle" else self

    def admits(self, line: Line) -> bool:
        return station_count(line) <= self.stations and self.problem.cycle(line) <= self.cycle


class Incumbent:
    """The best line so far and its value, and a `bound` that no line's value is below.

    Without a line, `value` is one past the goal's ceiling: a bound that meets it there proves
    that no line exists. Only a better line replaces another, so the first optimal one stays.
    A `hint` is a good line that breaks some rule.
    """

    def __init__(self, goal: Goal, on_change: Callable[[Incumbent], None] | None = None) -> None:
        self.goal = goal
        self.line: Line | None = None
        self.hint: Line | None = None
        self.bound = 0
        self._on_change = on_change

    @property
    def value(self) -> int:
        return self.goal.ceiling + 1 if self.line is None else self.goal.value(self.line)

    @property
    def proven(self) -> bool:
        return self.bound >= self.value

    def offer(self, line: Line) -> None:
        """Takes a line that keeps precedence and the conditions, if it is an improvement."""
        line = self.goal.problem.close_gaps(line)
        if self.goal.admits(line) and self.goal.value(line) < self.value:
            self.line = line
            self._changed()

    def raise_bound(self, bound: int) -> None:
        if bound > self.bound:
            self.bound = bound
            self._changed()

    def _changed(self) -> None:
        if self._on_change:
            self._on_change(self)
