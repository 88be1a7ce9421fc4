"""The shortest checked cycle on a given number of stations.

Annealing finds good lines quickly, and the master problem raises the bound and finds the rest.
They take turns with growing effort, counted in steps, so a search that ends is repeatable.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING

from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine
from twin.model.units import format_time
from twin.study.rebalancing.annealing import Annealing
from twin.study.rebalancing.prices import Load, Prices, loads_of

if TYPE_CHECKING:
    from twin.study.rebalancing.master import Master

_MASTER_MAX_PLACES = 5_000
_MASTER_MAX_TICKS = 2**40
_STEPS_PER_TASK = 250
_FIRST_EFFORT = 0.1
_FIRST_PROPOSALS = 15


def master_helps(prices: Prices, positions: int, limit: int) -> bool:
    places = len(prices.scenario.tasks) * positions
    return places <= _MASTER_MAX_PLACES and limit < _MASTER_MAX_TICKS


class CycleSearch:
    """Looks for lines within `limit`, which falls below each one found. All in ticks.

    `bound` holds for every line on these stations. The search is done when it passes `limit`.
    """

    def __init__(self, prices: Prices, start: Sequence[Load] | None, stations: int, limit: int):
        self.prices, self.stations, self.limit = prices, stations, limit
        self.line: CheckedLine | None = None
        size = prices.positions.size(stations)
        self.bound = prices.grid.ticks(prices.positions.cycle_time_bound(size))
        self._annealing: Annealing | None = None
        if start is not None:
            self._anneal_from([*start, *[frozenset()] * (stations - len(start))])
        self._master: Master | None = None
        self._master_helps = master_helps(prices, stations, limit)
        self._turns = itertools.count()

    @classmethod
    def below(cls, prices: Prices, line: CheckedLine, stations: int) -> CycleSearch:
        """For lines that are quicker than this one."""
        prices.remember(line)
        limit = prices.grid.ticks(
            prices.positions.longest_pace() if line.pace is None else line.pace
        )
        return cls(prices, loads_of(line), stations, limit - (line.pace is not None))

    @property
    def done(self) -> bool:
        return self.bound > self.limit

    def run(self, budget: Budget, *, first_only: bool = False) -> None:
        def going() -> bool:
            return not (self.done or budget.spent or (first_only and self.line))

        while going() and (self._annealing or self._master_helps):
            growth = 2 ** min(next(self._turns), 10)
            if annealing := self._annealing:
                until = annealing.steps + growth * _STEPS_PER_TASK * len(annealing.ids)
                while going() and annealing.steps < until:
                    self._accept(annealing.line_within(self.limit, until, budget), budget)
            effort = growth * _FIRST_EFFORT
            for _ in range(growth * _FIRST_PROPOSALS):
                if not (going() and self._master_helps and self._ask_master(effort, budget)):
                    break

    def _anneal_from(self, loads: Sequence[Load]) -> None:
        self._annealing = Annealing(self.prices, loads) if self.stations > 1 else None

    def _ask_master(self, effort: float, budget: Budget) -> bool:
        """Whether it solved its problem, so that asking again is worthwhile."""
        from twin.study.rebalancing.master import Master

        self._master = self._master or Master(self.prices, self.stations, self.limit)
        loads, self.bound, optimal = self._master.propose(self.bound, self.limit, effort, budget)
        if loads is None:
            return False
        checks = len(self.prices.known)
        line = self.prices.line_within(loads, self.limit, budget)
        self._accept(line, budget)
        if line is not None or self._annealing is None:
            self._anneal_from(loads)
        if line is None and len(self.prices.known) == checks and optimal:
            # It repeats a station whose check met a limit. No cut can rule that one out.
            self._master_helps = False
        return optimal

    def _accept(self, line: CheckedLine | None, budget: Budget) -> None:
        if line is not None and line.pace is not None:
            self.line, self.limit = line, self.prices.grid.ticks(line.pace) - 1
        limit, bound = (
            format_time(self.prices.grid.time(ticks), self.prices.scenario.unit)
            for ticks in (self.limit, self.bound)
        )
        budget.progress(f"Rebalancing {self.stations} stations: trying for {limit}, bound {bound}")
