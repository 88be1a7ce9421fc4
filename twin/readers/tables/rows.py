"""Which rows are tasks, and which are totals, headings or remarks."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from twin.readers.faults import quote
from twin.readers.sheets import Row
from twin.readers.tables.columns import contents
from twin.readers.tables.columns.choices import Columns
from twin.readers.tables.columns.times import TIME_ROLES
from twin.readers.tables.layout import Table, filled_count
from twin.readers.tables.notation.durations import is_duration, rough_value
from twin.readers.tables.notation.headers import LINKS, TIMES, read_header
from twin.readers.tables.notation.references import is_none, split_list

_SUMMARIES = {"total", "summary"}
_SUMMARY_PHRASES = ({"cycle"}, {"cycle", "other"}, {"other", "station"})
_STATISTICS = ("mean", "max", "sd")
_ROUNDING = 0.005
# By chance, a task may take as long as a few others together, but hardly as this many.
_SURE_SUM = 5
_STALE = 0.8


def typical_rows(table: Table) -> Table:
    """Those by which the columns can be judged."""
    rows = [
        row
        for row in table.rows
        if filled_count(row) > 1
        and not _repeats_header(table, row)
        and not _is_summary(_first(row))
    ]
    return replace(table, rows=tuple(rows or table.rows))


class Sorted(NamedTuple):
    """`stations` has the headings like "Station 2", by row number."""

    tasks: list[Row]
    others: list[Row]
    stations: dict[int, str]


def sort_rows(table: Table, columns: Columns, exact: bool) -> Sorted:
    """In an `exact` table, words alone do not make a total."""
    rows = [row for row in table.rows if not _repeats_header(table, row)]
    headings = {} if exact else _headings(rows, columns)
    sorter = _Sorter(columns, exact)
    found = Sorted([], [], {number: name for number, name in headings.items() if name})
    for row in rows:
        if row.number in headings:
            sorter.begin_section()
            found.others.extend(
                [] if headings[row.number] and "station" not in columns.roles else [row]
            )
        else:
            _refuse_new_unit(row, columns)
            (found.tasks if sorter.is_task(row) else found.others).append(row)
    sorter.refuse_stragglers()
    if not exact and not columns.given & {*TIME_ROLES}:
        _refuse_whole(found.tasks, columns)
    return found


def _refuse_new_unit(row: Row, columns: Columns) -> None:
    time = _time_column(columns)
    if not is_duration(row.cells[time]):
        new, old = read_header(row.text(time)), columns.table.headers[time]
        if new.role in TIMES and new.is_known and new.unit not in (None, old.unit):
            cause = f"{quote(new.text)} changes the unit in the middle of the table."
            raise columns.table.error(cause, "Use one unit, or write it in each cell.", row)


def _refuse_whole(rows: Sequence[Row], columns: Columns) -> None:
    """The first or last row may stand for the whole product, under any name."""
    table, time = columns.table, _time_column(columns)
    total = sum(rough_value(row.cells[time]) or 0 for row in rows)
    lists = [row.text(each) for role in LINKS for each in columns[role] for row in rows]
    for row in (rows[0], rows[-1]) if len(rows) > _SURE_SUM else ():
        if _equals(rough_value(row.cells[time]), total / 2):
            own = [row.text(each) for role in LINKS for each in columns[role]]
            listed = {word for text in lists for word in split_list(text)}
            labels = [row.text(each) for each in columns["id"] + columns["name"]]
            if all(map(is_none, own)) and listed.isdisjoint(labels):
                raise table.error(
                    "This row takes as long as all others together, so it may be their total.",
                    "Delete it if so; else confirm the times with --column time=HEADER.",
                    row,
                )


def _headings(rows: Sequence[Row], columns: Columns) -> dict[int, str]:
    """Rows that stand for those below them: "Station 2", or 1 above 1.1 and 1.2.

    They have no time, or the sum of those rows. Each comes with its station's name, if any.
    """
    time, id = _time_column(columns), columns.one("id")
    is_station = [read_header(_first(row)).is_station and _is_bare(row, columns) for row in rows]
    found = {}
    for index, row in enumerate(rows):
        end, prefix = index + 1, None if id is None else row.text(id) + "."
        while end < len(rows) and (
            not is_station[end]
            if is_station[index]
            else id is not None and prefix and rows[end].text(id).startswith(prefix)
        ):
            end += 1
        below = [each for each in rows[index + 1 : end] if not _is_summary(_first(each))]
        total = sum(rough_value(each.cells[time]) or 0 for each in below)
        if below and (row.cells[time] == "" or _equals(rough_value(row.cells[time]), total)):
            found[row.number] = _first(row) if is_station[index] else ""
    return found


def _is_bare(row: Row, columns: Columns) -> bool:
    """It holds one label, and at most figures beside that."""
    first = next(column for column, cell in enumerate(row.cells) if cell != "")
    if first in columns["station"] and any(map(row.text, columns["id"] + columns["name"])):
        return False
    links = columns["predecessors"] + columns["successors"]
    return not any(row.text(e) for e in columns["id"] + columns["name"] + links if e != first)


def _time_column(columns: Columns) -> int:
    return next(each for role in TIME_ROLES for each in columns[role])


def _equals(time: float | None, total: float) -> bool:
    return bool(time and math.isclose(time, total, rel_tol=_ROUNDING))


class _Sorter:
    """Sees the rows in order, and keeps the sums that a total would show."""

    def __init__(self, columns: Columns, exact: bool) -> None:
        self._columns, self._exact = columns, exact
        self._time = _time_column(columns)
        self._id = columns.one("id")
        self._coded = self._id is not None and contents.holds_codes(columns.table, self._id)
        self._sums = [0.0, 0.0]
        self._count = 0
        self._last_total = -1
        self._last_task = 0
        self._stragglers: list[Row] | None = None

    def begin_section(self) -> None:
        self._sums[1], self._stragglers = 0, None

    def refuse_stragglers(self) -> None:
        """Rows without an id below the last total may be tasks, or figures about them."""
        if self._stragglers and not self._exact:
            row = self._stragglers[0]
            raise self._columns.table.error(
                f"{quote(_first(row))} stands below a total or the like, so it may not be a task.",
                "Move it up if it is one, or else delete the row.",
                row,
            )

    def is_task(self, row: Row) -> bool:
        time = rough_value(row.cells[self._time])
        if self._is_total(row, time):
            if _equals(time, self._sums[0]):
                self._stragglers = []
            elif _equals(time, self._sums[1]):
                self._stragglers = None
            elif self._count and (self._stragglers is None or _mentions_total(_first(row))):
                self._stragglers = []
            self._sums[1], self._last_total = 0, row.number
            return False
        if self._is_remark(row):
            return False
        self._sums = [total + (time or 0) for total in self._sums]
        self._count, self._last_task = self._count + 1, row.number
        if self._stragglers is not None and not self._coded and not self._has_links(row):
            self._stragglers.append(row)
        return True

    def _has_links(self, row: Row) -> bool:
        links = self._columns["predecessors"] + self._columns["successors"]
        return any(not is_none(row.text(each)) for each in links)

    def _is_total(self, row: Row, time: float | None) -> bool:
        if self._has_links(row) and not self._lacks_id(row):
            return False
        labels = [row.text(each) for each in self._columns["id"] + self._columns["name"]]
        adds_up = self._count > 1 and any(_equals(time, total) for total in self._sums)
        if adds_up and (not any(labels) or any(_mentions_total(text) for text in labels)):
            return True
        if self._exact and any(labels[:1]):
            return False
        label = next(filter(None, labels), _first(row))
        is_stale = self._count >= _SURE_SUM and (time or 0) > _STALE * self._sums[0]
        if is_stale and _mentions_total(label):
            return True
        if _equals(time, self._sums[0]) and self._is_grand_total(row, label):
            return True
        return _is_summary(label) or self._is_other_figure(row, label)

    def _is_grand_total(self, row: Row, label: str) -> bool:
        """In any words, as it is the sum of all tasks."""
        if self._coded and not self._lacks_id(row):
            return False
        if self._count > 1 and read_header(label).kinds & {*TIMES}:
            return True
        return self._count >= _SURE_SUM and self._coded

    def _is_other_figure(self, row: Row, label: str) -> bool:
        """ "Mix" or "Output" could name a task, so more than the word must speak against it."""
        header = read_header(label)
        if header.is_known and header.role == "demand" and self._columns["products"]:
            return True
        is_statistic = header.is_known and header.role in _STATISTICS
        if (is_statistic or label.casefold() in ("min", "minimum")) and self._count:
            return self._lacks_id(row) or not self._coded
        below_total = self._last_total > self._last_task
        apart = below_total or 0 < self._last_task < row.number - 1
        if not self._lacks_id(row):
            is_figure = apart and header.role == "other" and bool(header.kinds & {*TIMES})
            is_figure |= apart and header.role == "demand" and self._columns["time"] != []
            return (below_total or is_figure) and header.is_known and not self._coded
        if self._id is not None and not row.text(self._id):
            return _mentions_total(label) or (apart and header.is_known)
        return _mentions_total(label) or below_total or (apart and header.is_known)

    def _lacks_id(self, row: Row) -> bool:
        return self._id is not None and self._coded and not contents.is_code(row.text(self._id))

    def _is_remark(self, row: Row) -> bool:
        """A heading or a footnote: text that cannot be a task without a time."""
        labels = self._columns["id"] + self._columns["name"]
        timed = any(row.cells[each] != "" for role in TIME_ROLES for each in self._columns[role])
        if timed or (self._exact and any(map(row.text, labels[:1]))):
            return False
        if not any(row.text(each) for used in self._columns.roles.values() for each in used):
            return True
        if self._has_links(row) and all(map(contents.is_code, split_list(_first(row)))):
            return False
        if row.number > self._columns.table.rows[-1].number + 1 and not self._coded:
            return filled_count(row) == 1
        unlabelled = self._lacks_id(row) or not any(row.text(each) for each in labels)
        return unlabelled and filled_count(row) == 1


def _first(row: Row) -> str:
    return next(row.text(column) for column, cell in enumerate(row.cells) if cell != "")


def _is_summary(text: str) -> bool:
    """Like "Total", "Takt time" or "Sum station 2", and unlike "Balance wheel"."""
    header = read_header(text)
    kinds = header.kinds - {"filler", "mean"}
    summing = kinds & _SUMMARIES or kinds in _SUMMARY_PHRASES or text in ("Σ", "∑")
    return bool(summing) and all(map(str.isdigit, header.rest if kinds else ()))


def _mentions_total(text: str) -> bool:
    return "total" in read_header(text).kinds


def _repeats_header(table: Table, row: Row) -> bool:
    return table.header_row is not None and row.cells == table.header_row.cells
