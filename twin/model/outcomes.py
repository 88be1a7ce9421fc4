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
    allowed has a shorter cycle than `cycle_time_bound`.
    """

    assignment: Assignment
    station_bound: int
    cycle_time: Fraction
    cycle_time_bound: Fraction


@dataclass(frozen=True)
class StationCheck:
    """Phase 2's answer for one station.

    If `proven`, the two times are exact. Otherwise they are safe bounds, and the true worst
    time lies between `worst_time_bound` and `worst_time`. Both times are None where the station
    is stuck, or where a limit left that open. The witness ends in the worst cycle, or in the
    one that gets stuck. `dispute` says how the planning solver or UPPAAL contradicts this answer.
    """

    best_time: Fraction | None
    worst_time: Fraction | None
    worst_time_bound: Fraction
    proven: bool
    guaranteed: bool
    transformation: Transformation
    stuck: bool = False
    attained: bool = True
    best_attained: bool = True
    plan: Plan | None = None
    witness: Witness = ()
    explanation: str | None = None
    states: int = 0
    dispute: str | None = None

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
    def cycle_time(self) -> Fraction | None:
        """No cycle is longer. None if a station is stuck, or may be."""
        times = [check.worst_time for check in self.checks if check.worst_time is not None]
        return max(times, default=Fraction(0)) if len(times) == len(self.checks) else None

    @property
    def cycle_time_at_least(self) -> Fraction:
        return max((check.worst_time_bound for check in self.checks), default=Fraction(0))

    def rank(self, takt: Fraction | None) -> tuple[bool, int, Fraction | float]:
        """Lower is better. Stations count only among lines that are held to a takt and keep it."""
        cycle = math.inf if self.cycle_time is None else self.cycle_time
        keeps_takt = takt is not None and cycle <= takt
        return not keeps_takt, len(self.stations) if keeps_takt else 0, cycle
