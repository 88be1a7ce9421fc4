"""What phase 2 has found for each set of tasks, and the best line among those tried."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine, StationCheck
from twin.model.placement import placement_problems
from twin.model.stations import Station
from twin.study.checking import LEAST_SECONDS, Checker
from twin.study.rebalancing.equipment import Equipment
from twin.study.rebalancing.guess import guesser
from twin.study.rebalancing.positions import Positions

Load = frozenset[str]
"""The tasks of one station."""

_CHECK_SHARE = 0.1
_GUESSES_KEPT = 200_000


def loads_of(line: CheckedLine) -> list[Load]:
    return list(map(frozenset, line.assignment))


@dataclass(frozen=True)
class Origin:
    """The line that moves are counted from, and the most that are allowed."""

    places: frozenset[tuple[str, int]]
    most_moves: float

    @classmethod
    def of(cls, stations: Sequence[Station], most_moves: float = math.inf) -> "Origin":
        places = ((task.id, at) for at, station in enumerate(stations) for task in station.tasks)
        return cls(frozenset(places), most_moves)


class Prices:
    """`known` lists every check so far, in order. Times here are paces, in ticks.

    Given an `origin`, lines keep their positions, even those that fall empty.
    """

    def __init__(
        self, positions: Positions, checker: Checker, origin: Origin | None = None
    ) -> None:
        self.positions, self.checker, self.origin = positions, checker, origin
        self.scenario, self.grid = positions.scenario, positions.grid
        self.known: dict[tuple[Equipment, Load], StationCheck] = {}
        self._guessers: dict[Equipment, Callable[[Load], float]] = {}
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
        return self._guess(*key) if check is None else self.ticks(check.pace(key[0].work.station))

    def _fresh_guess(self, equipment: Equipment, load: Load) -> float:
        if equipment not in self._guessers:
            self._guessers[equipment] = guesser(equipment)
        return self._guessers[equipment](load)

    def check(self, position: int, load: Load, budget: Budget) -> StationCheck:
        key = self.positions[position], load
        if key not in self.known:
            station = self.scenario.station(position, load)
            self.known[key] = self.checker.station(
                station, budget.share(_CHECK_SHARE, LEAST_SECONDS)
            )
        return self.known[key]

    def line_within(
        self, loads: Sequence[Load], limit: float, budget: Budget
    ) -> CheckedLine | None:
        """None as soon as one station is not known to keep the limit."""
        for position in self._likeliest_to_fail(loads):
            self.check(position, loads[position], budget)
            if self.expected(position, loads[position]) > limit:
                return None
        if self.origin is None:
            loads = self._without_gaps(list(loads))
        checks = tuple(self.check(position, load, budget) for position, load in enumerate(loads))
        return CheckedLine(self.scenario.stations(loads), checks)

    def _likeliest_to_fail(self, loads: Sequence[Load]) -> Iterator[int]:
        return iter(sorted(range(len(loads)), key=lambda at: -self.expected(at, loads[at])))

    def keeps_rules(self, loads: Sequence[Load]) -> bool:
        return not placement_problems(self.scenario, self.scenario.stations(loads))

    def allows(self, loads: Sequence[Load]) -> bool:
        """For loads that are known to keep precedence."""
        if self.origin is not None and self.moves(loads) > self.origin.most_moves:
            return False
        return not self.scenario.rules or self.keeps_rules(loads)

    def moves(self, loads: Sequence[Load]) -> int:
        places = self.origin.places if self.origin else frozenset()
        return sum((id, at) not in places for at, load in enumerate(loads) for id in load)

    def _without_gaps(self, loads: list[Load]) -> list[Load]:
        """An empty position stays only if a rule or the equipment behind it needs that."""
        for gap in reversed([position for position, load in enumerate(loads) if not load]):
            closed = loads[:gap] + loads[gap + 1 :]
            alike = all(self.positions[p] is self.positions[p + 1] for p in range(gap, len(closed)))
            if alike and self.keeps_rules(closed):
                loads = closed
        return loads
