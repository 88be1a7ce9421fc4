"""What `verify` returns: the answers to a UPPAAL model's queries."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Extremum:
    """Of a `sup` or `inf` query. `value` is None where it is unbounded, or no state qualifies."""

    value: int | None
    attained: bool


@dataclass(frozen=True)
class RunStep:
    """`time` is exact, such as "7/2". Each move reads "Process: source -> target"."""

    time: str
    moves: tuple[str, ...]
    channel: str | None = None


@dataclass(frozen=True)
class Run:
    """Time passes after the last step until `end`. An endless run repeats from `loop_from`."""

    steps: tuple[RunStep, ...]
    end: str
    loop_from: int | None = None


@dataclass(frozen=True)
class QueryResult:
    """`satisfied` is None where there is no answer, and `note` then says why."""

    formula: str
    satisfied: bool | None
    states: int
    extrema: tuple[Extremum, ...] = ()
    trace: Run | None = None
    note: str | None = None
