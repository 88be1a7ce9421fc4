"""What a station is to do, and what it did: plans and timed runs."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

Number = TypeVar("Number", Fraction, float)


@dataclass(frozen=True)
class Step:
    """Operation `task.routes[route][index]` on a unit of its machine, counted from 0.

    On a mixed line, the task is the variant for the mix's `product`.
    """

    task: str
    route: int
    index: int
    unit: int
    product: int = 0


@dataclass(frozen=True)
class Plan:
    """The `best` planner's fixed plan.

    Each unit takes its steps in the order listed. Under sequential execution so do the tasks.
    A cycle of a mixed line follows the steps of its product.
    """

    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Activity(Generic[Number]):
    """A step as it ran, timed from the start of its cycle.

    It holds its unit from `start` to `end`, and spends the first `changeover` changing modes.
    """

    step: Step
    start: Number
    changeover: Number
    end: Number


Cycle = tuple[Activity[Number], ...]
"""One workpiece's activities, in the order in which the planner started them."""

Witness = tuple[Cycle[Fraction], ...]
"""Cycles from start-up on. The last is the one in question; the others lead to its modes."""


def cycle_length(cycle: Cycle[Number]) -> Number | int:
    return max((activity.end for activity in cycle), default=0)
