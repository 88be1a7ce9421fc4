"""A plant's log once it is read, and what a user may tell its reader."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

LogKind = Literal["processing", "stays"]
"""Start and end of the work, or entry and exit, between which a part may also be blocked."""


@dataclass(frozen=True)
class LogOptions:
    """`columns` gives a header or a column's letter by role, and `events` the log's word by role.

    `stations` gives the scenario's name by the log's. `only` keeps the rows whose cell under a
    header matches a pattern. `unit` is that of bare numbers.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    events: Mapping[str, str] = field(default_factory=dict)
    stations: Mapping[str, str] = field(default_factory=dict)
    only: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    unit: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    time_zone: str | None = None


class Visit(NamedTuple):
    """A part at a station. `row` is where it begins in the file."""

    part: str
    start: float
    end: float
    row: int


@dataclass(frozen=True)
class Dropped:
    """The rows that were left out for one reason, and the numbers of the first few."""

    reason: str
    count: int
    examples: tuple[int, ...]


@dataclass(frozen=True)
class PlantLog:
    """`visits` has each station's, in the order of their ends. Times are in the scenario's unit,
    from the first start, and were stamped in steps of `resolution`.

    `damaged` names the stations at which a visit was lost through a faulty or missing row.
    A `warning` says that so many rows are faulty as to put all the others in doubt.
    """

    file: str
    kind: LogKind
    visits: Mapping[str, tuple[Visit, ...]]
    resolution: float
    rows: int
    dropped: tuple[Dropped, ...] = ()
    damaged: frozenset[str] = frozenset()
    unknown_stations: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warning: str | None = None
