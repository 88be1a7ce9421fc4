"""What the two phases find, in exact numbers. `results` has the form that users see."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from twin.model.plans import Plan, Witness
from twin.model.scenario import Assignment
from twin.model.stations import Station

Transformation = Literal["isomorphic", "reduced"]


@dataclass(frozen=True)
class Balance:
    """Phase 1's line. A value equal to its bound is proven optimal.

    No line with fewer stations than `station_bound` reaches the cycle time that was asked for
    (or, where stations were asked for, the one found). No line on as many stations as were
    allowed has a shorter cycle than `cycle_time_bound`. Parallel copies count as stations;
    `copies` has their number by position, or is empty if every position has one.
    """

    assignment: Assignment
    station_bound: int
    cycle_time: Fraction
    cycle_time_bound: Fraction
    copies: tuple[int, ...] = ()

    @property
    def size(self) -> int:
        return sum(self.copies) or len(self.assignment)


@dataclass(frozen=True)
class CycleTimes:
    """Of one product's cycles, after any product that can come before it."""

    best: Fraction
    worst: Fraction
    worst_at_least: Fraction
    attained: bool = False
    best_attained: bool = False


@dataclass(frozen=True)
class StationCheck:
    """Phase 2's answer for one station.

    If `proven`, the two times are exact. Otherwise they are safe bounds, and the true worst
    time lies between `worst_time_bound` and `worst_time`. Both times are None where the station
    is stuck, or where a limit left that open. The witness ends in the worst cycle, or in the
    one that gets stuck. `dispute` says how the planning solver or UPPAAL contradicts this answer.

    `products` has the times of each product, or of the only one, and `witness_products` the
    product of each cycle of the witness. Without a `worst_time`, only `worst_at_least` holds there.
    """

    best_time: Fraction | None
    worst_time: Fraction | None
    worst_time_bound: Fraction
    proven: bool
    guaranteed: bool
    transformation: Transformation
    stuck: bool = False
    attained: bool = True
    plan: Plan | None = None
    witness: Witness = ()
    explanation: str | None = None
    states: int = 0
    dispute: str | None = None
    products: tuple[CycleTimes, ...] = ()
    witness_products: tuple[int, ...] = ()

    def pace(self, station: Station) -> Fraction | None:
        """The time per part that is held against the takt."""
        if self.worst_time is None:
            return None
        return station.pace([times.worst for times in self.products])

    def pace_at_least(self, station: Station) -> Fraction:
        return station.pace([times.worst_at_least for times in self.products])

    @property
    def spread(self) -> Fraction:
        return (self.worst_time or Fraction(0)) - (self.best_time or 0)


@dataclass(frozen=True)
class CheckedLine:
    stations: tuple[Station, ...]
    checks: tuple[StationCheck, ...]

    @property
    def pairs(self) -> list[tuple[Station, StationCheck]]:
        return list(zip(self.stations, self.checks, strict=True))

    @property
    def assignment(self) -> Assignment:
        return tuple(tuple(task.id for task in station.tasks) for station in self.stations)

    @property
    def copies(self) -> tuple[int, ...]:
        return tuple(station.copies for station in self.stations)

    @property
    def size(self) -> int:
        """The number of stations, every copy counted."""
        return sum(self.copies)

    @property
    def cycle_time(self) -> Fraction | None:
        """The largest worst time per copy. None if a station is stuck, or may be."""
        times = [c.worst_time / s.copies for s, c in self.pairs if c.worst_time is not None]
        return max(times, default=Fraction(0)) if len(times) == len(self.checks) else None

    @property
    def pace(self) -> Fraction | None:
        """What is held against the takt: the cycle time, or its mean over a mix of products."""
        paces = [pace for s, check in self.pairs if (pace := check.pace(s)) is not None]
        return max(paces, default=Fraction(0)) if len(paces) == len(self.checks) else None

    @property
    def pace_at_least(self) -> Fraction:
        return max((check.pace_at_least(s) for s, check in self.pairs), default=Fraction(0))

    def rank(self, takt: Fraction | None) -> tuple[bool, int, Fraction | float]:
        """Lower is better. Stations count only among lines that are held to a takt and keep it."""
        pace = math.inf if self.pace is None else self.pace
        keeps_takt = takt is not None and pace <= takt
        return not keeps_takt, self.size if keeps_takt else 0, pace
