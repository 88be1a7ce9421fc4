"""What the two phases find, in exact numbers. `results` has the form that users see."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from twin.model.plans import Plan, Witness
from twin.model.scenario import Assignment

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
    one that gets stuck.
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
