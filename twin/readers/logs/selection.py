"""The rows that are about this line, each with its station and part."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from fnmatch import fnmatchcase
from typing import NamedTuple

from twin.model.logs import LogOptions
from twin.readers.faults import FaultError, listing, quote, require_known
from twin.readers.logs.dates import is_clock
from twin.readers.logs.layout import Layout
from twin.readers.logs.ledger import Ledger
from twin.readers.sheets import Row
from twin.readers.vocabulary import fold


class Record(NamedTuple):
    """`times` are the texts of its one or two stamps."""

    row: int
    part: str
    station: str
    event: str
    times: tuple[str, ...]


class StationNames:
    """A log's name is a station's if it is mapped to it, or differs in case and punctuation."""

    def __init__(self, known: Sequence[str], mapped: Mapping[str, str]) -> None:
        for name in mapped.values():
            require_known("station", name, known)
        self.known, self._mapped = known, mapped
        self._exact = {name: name for name in known} | dict(mapped)
        self._found: dict[str, str | None] = {}

    def station(self, written: str) -> str | None:
        if written not in self._found:
            alike = {name for key, name in self._exact.items() if fold(key) == fold(written) != ""}
            only = alike.pop() if len(alike) == 1 else None
            self._found[written] = self._exact.get(written, only)
        return self._found[written]

    @property
    def unknown(self) -> tuple[str, ...]:
        return tuple(sorted(name for name, found in self._found.items() if name and not found))

    def require_a_match(self) -> None:
        if self.unknown and not any(self._found.values()):
            raise FaultError(
                f"None of the log's stations {listing(self.unknown)} is among the line's "
                f"{listing(self.known)}.",
                "Map each with --station LOG_NAME=STATION.",
            )

    def notes(self, logged: Sequence[str]) -> Iterator[str]:
        remedy = "Map names with --station LOG_NAME=STATION."
        if self.unknown:
            yield f"The log's {listing(self.unknown)} match no station, and are left out. {remedy}"
        if silent := [name for name in self.known if name not in logged]:
            yield f"The log has no usable rows for {listing(silent)}. {remedy}"
        seen = set(map(fold, self._found))
        if unused := [name for name in self._mapped if fold(name) not in seen]:
            yield f"--station maps {listing(unused)}, which no row has."


def select(
    layout: Layout, names: StationNames, options: LogOptions, ledger: Ledger
) -> Iterator[Record]:
    columns = layout.columns
    stamps = [(column, layout.date_column(column)) for column in layout.time_columns]
    patterns = {layout.column(name): pattern for name, pattern in options.only.items()}
    for row in layout.rows:
        part, written = row.text(columns["part"]), row.text(columns["station"])
        if unmatched := [p for at, p in patterns.items() if not _matches(row.text(at), p)]:
            ledger.skip(row.number, f"it does not match --only {quote(unmatched[0])}")
        elif row.cells == layout.header.cells:
            ledger.skip(row.number, "it repeats the header")
        elif (station := names.station(written)) is None:
            fault = "is not on the line" if written else "is missing"
            ledger.skip(row.number, f"the station {fault}")
        elif not part:
            ledger.lose(row.number, "the part is missing", station)
        else:
            event = row.text(columns["event"]) if "event" in layout.form else ""
            times = tuple(_stamp(row, *place) for place in stamps)
            yield Record(row.number, part, station, event, times)


def _matches(text: str, pattern: str) -> bool:
    return any(fnmatchcase(text, alternative) for alternative in (pattern, *pattern.split("|")))


def _stamp(row: Row, column: int, date_column: int | None) -> str:
    """A time of day gets its row's date. A workbook gives a stamp at midnight as a bare date."""
    cell, text = row.cells[column], row.text(column)
    if date_column is not None and is_clock(text):
        day = row.cells[date_column]
        return f"{day.date() if isinstance(day, datetime) else row.text(date_column)} {text}"
    return f"{text} 00:00" if hasattr(cell, "year") and not isinstance(cell, datetime) else text
