"""What a search may spend, and what it answers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction


class ModelError(Exception):
    """The model or a query is wrong, or uses what the checker does not support.

    `place` says where, such as "template Gate, guard of edge free -> busy".
    """

    def __init__(self, cause: str, remedy: str = "", place: str | None = None) -> None:
        super().__init__(cause, remedy, place)
        self.cause, self.remedy, self.place = cause, remedy, place

    def __str__(self) -> str:
        return f"{self.place + ': ' if self.place else ''}{self.cause} {self.remedy}".rstrip()


def _never() -> bool:
    return False


def _silent(message: str) -> None:
    """Progress goes nowhere unless a caller asks for it."""


@dataclass(frozen=True)
class Limits:
    """`deadline` is on the clock of `time.monotonic`. `memory` is in bytes."""

    deadline: float = math.inf
    memory: int = 2 * 2**30
    stop: Callable[[], bool] = _never
    progress: Callable[[str], None] = _silent


@dataclass(frozen=True)
class Move:
    """One process's part in a step. `edge` is an index into its template's edges."""

    process: str
    edge: int
    source: str
    target: str
    selected: Mapping[str, int]


@dataclass(frozen=True)
class TraceStep:
    """`time` counts from the start of the run. A sender's move comes before its receivers'."""

    time: Fraction
    moves: tuple[Move, ...]
    channel: str | None = None


@dataclass(frozen=True)
class Trace:
    """A concrete run, which goes on without a move from its last step until `end`.

    A run without end repeats its steps from `loop_from` on.
    """

    steps: tuple[TraceStep, ...]
    end: Fraction
    loop_from: int | None = None


@dataclass(frozen=True)
class Extreme:
    """A supremum or infimum. `value` is None where it is unbounded, or no state qualifies."""

    value: int | None
    attained: bool


@dataclass(frozen=True)
class Answer:
    """`satisfied` is None where there is no verdict, and `note` then says why.

    `sup` and `inf` are satisfied if any state qualifies, and have an extreme per expression.
    Where a limit ended their search, the extremes and the trace are those of the states seen.
    """

    formula: str
    satisfied: bool | None
    extremes: tuple[Extreme, ...] = ()
    trace: Trace | None = None
    states: int = 0
    note: str | None = None
