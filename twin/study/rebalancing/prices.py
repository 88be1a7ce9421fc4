"""What phase 2 has found for each set of tasks, and the best line among those tried."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine, StationCheck
from twin.model.placement import placement_problems
from twin.study.checking import Checker
from twin.study.rebalancing.equipment import Equipment, Positions
from twin.study.rebalancing.guess import Guesser

Load = frozenset[str]
"""The tasks of one station."""

_CHECK_SHARE = 0.1
_GUESSES_KEPT = 200_000


def loads_of(line: CheckedLine) -> list[Load]:
    return list(map(frozenset, line.assignment))


class Prices:
    """`known` lists every check so far, in order. All times here are in ticks."""

    def __init__(self, positions: Positions, checker: Checker) -> None:
        self.positions, self.checker = positions, checker
        self.scenario, self.grid = positions.scenario, positions.grid
        self.known: dict[tuple[Equipment, Load], StationCheck] = {}
        self._guessers: dict[Equipment, Guesser] = {}
        self._guess = lru_cache(_GUESSES_KEPT)(self._fresh_guess)

    def ticks(self, time: Fraction | None) -> float:
        return math.inf if time is None else self.grid.ticks(time)

    def remember(self, line: CheckedLine) -> None:
        for position, (load, check) in enumerate(zip(loads_of(line), line.checks, strict=True)):
            self.known[self.positions[position], load] = check

    def expected(self, position: int, load: Load) -> float:
        """The checked time, or else a guess."""
        key = self.positions[position], load
        check = self.known.get(key)
        return self._guess(*key) if check is None else self.ticks(check.worst_time)

    def _fresh_guess(self, equipment: Equipment, load: Load) -> float:
        if equipment not in self._guessers:
            self._guessers[equipment] = Guesser(equipment)
        return self._guessers[equipment](load)

    def check(self, position: int, load: Load, budget: Budget) -> StationCheck:
        key = self.positions[position], load
        if key not in self.known:
            station = self.scenario.station(position, load)
            self.known[key] = self.checker.station(station, budget.share(_CHECK_SHARE))
        return self.known[key]

    def line_within(
        self, loads: Sequence[Load], limit: float, budget: Budget
    ) -> CheckedLine | None:
        """None as soon as one station is not known to keep the limit."""
        for position in self._likeliest_to_fail(loads):
            worst = self.check(position, loads[position], budget).worst_time
            if worst is None or self.ticks(worst) > limit:
                return None
        loads = self._without_gaps(list(loads))
        checks = tuple(self.check(position, load, budget) for position, load in enumerate(loads))
        return CheckedLine(self.scenario.stations(loads), checks)

    def _likeliest_to_fail(self, loads: Sequence[Load]) -> Iterator[int]:
        return iter(sorted(range(len(loads)), key=lambda at: -self.expected(at, loads[at])))

    def keeps_rules(self, loads: Sequence[Load]) -> bool:
        return not placement_problems(self.scenario, self.scenario.stations(loads))

    def _without_gaps(self, loads: list[Load]) -> list[Load]:
        """An empty position stays only if a rule or the equipment behind it needs that."""
        for gap in reversed([position for position, load in enumerate(loads) if not load]):
            closed = loads[:gap] + loads[gap + 1 :]
            alike = all(self.positions[p] is self.positions[p + 1] for p in range(gap, len(closed)))
            if alike and self.keeps_rules(closed):
                loads = closed
        return loads
