"""Which rows are tasks, and whether their cells stand under the right headers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from twin.readers.faults import quote
from twin.readers.sheets import Row
from twin.readers.tables import contents
from twin.readers.tables.choices import Columns
from twin.readers.tables.durations import is_duration, rough_value
from twin.readers.tables.headers import read_header
from twin.readers.tables.layout import Table, filled_count
from twin.readers.tables.references import References, is_none
from twin.readers.tables.time_columns import TIME_ROLES

_SUMMARIES = {"total", "summary"}
_SUMMARY_PHRASES = ({"cycle"}, {"cycle", "other"}, {"other", "station"})
_QUOTING = "Put a cell that contains the separator in double quotes."
_ROUNDING = 0.005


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


def task_rows(table: Table, columns: Columns, exact: bool) -> tuple[list[Row], list[Row]]:
    """The tasks, and the other rows. In an `exact` table, words alone do not make a total."""
    sorter = _Sorter(columns, exact)
    tasks: list[Row] = []
    others: list[Row] = []
    for row in table.rows:
        if not _repeats_header(table, row):
            (tasks if sorter.is_task(row) else others).append(row)
    return tasks, others


class _Sorter:
    """Sees the rows in order, and keeps the sums that a total would show."""

    def __init__(self, columns: Columns, exact: bool) -> None:
        self._columns, self._exact = columns, exact
        self._time = next(each for role in TIME_ROLES for each in columns[role])
        self._id = columns.one("id")
        self._coded = self._id is not None and contents.holds_codes(columns.table, self._id)
        self._sums = [0.0, 0.0]
        self._count = 0
        self._last_total = -1
        self._last_task = 0

    def is_task(self, row: Row) -> bool:
        time = rough_value(row.cells[self._time])
        if self._is_total(row, time):
            self._sums[1], self._last_total = 0, row.number
            return False
        if self._is_remark(row):
            return False
        self._sums = [total + (time or 0) for total in self._sums]
        self._count, self._last_task = self._count + 1, row.number
        return True

    def _is_total(self, row: Row, time: float | None) -> bool:
        links = self._columns["predecessors"] + self._columns["successors"]
        if any(not is_none(row.text(each)) for each in links) and not self._lacks_id(row):
            return False
        labels = [row.text(each) for each in self._columns["id"] + self._columns["name"]]
        adds_up = self._count > 1 and any(
            time and math.isclose(time, total, rel_tol=_ROUNDING) for total in self._sums
        )
        if adds_up and (not any(labels) or any(_mentions_total(text) for text in labels)):
            return True
        if self._exact and any(labels[:1]):
            return False
        label = next(filter(None, labels), _first(row))
        return _is_summary(label) or self._is_other_figure(row, label)

    def _is_other_figure(self, row: Row, label: str) -> bool:
        """ "Mix" or "Output" could name a task, so more than the word must speak against it."""
        header = read_header(label)
        if header.is_known and header.role == "demand" and self._columns["products"]:
            return True
        below_total = self._last_total > self._last_task
        apart = below_total or 0 < self._last_task < row.number - 1
        if not self._lacks_id(row):
            return below_total and header.is_known and not self._coded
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
        if row.number > self._columns.table.rows[-1].number + 1 and not self._coded:
            return filled_count(row) == 1
        unlabelled = self._lacks_id(row) or not any(row.text(each) for each in labels)
        return unlabelled and filled_count(row) == 1


def _first(row: Row) -> str:
    return next(row.text(column) for column, cell in enumerate(row.cells) if cell != "")


def _is_summary(text: str) -> bool:
    """Like "Total", "Takt time" or "Sum station 2", and unlike "Balance wheel"."""
    header = read_header(text)
    kinds = header.kinds - {"filler"}
    summing = kinds & _SUMMARIES or kinds in _SUMMARY_PHRASES or text in ("Σ", "∑")
    return bool(summing) and all(map(str.isdigit, header.rest if kinds else ()))


def _mentions_total(text: str) -> bool:
    return "total" in read_header(text).kinds


def _repeats_header(table: Table, row: Row) -> bool:
    return table.header_row is not None and row.cells == table.header_row.cells


def rejoin_lists(table: Table, columns: Columns, references: References) -> list[int]:
    """Refuses rows in which an unquoted separator has shifted cells.

    A list in the last column loses nothing by that, so its further columns are returned.
    """
    header = table.header_row
    lists = max(columns["predecessors"] + columns["successors"], default=None)
    beyond = [] if lists is None else list(_unheaded_lists(table, lists, references))
    if table.sheet.separator is None or header is None:
        return beyond
    uneven = len({row.width for row in table.rows}) > 1
    for row in table.rows:
        extra = [each for each in range(header.width, len(row.cells)) if row.cells[each] != ""]
        wide = row.width > header.width and uneven
        if set(extra) - set(beyond) or (wide and _has_split_number(table, columns, row)):
            raise table.error("The row has more cells than the header.", _QUOTING, row)
    if lists is not None and lists + 1 < min(header.width, len(table.headers)) and not beyond:
        _refuse_spill(table, columns, lists, references)
    return beyond


def _unheaded_lists(table: Table, lists: int, references: References) -> Iterator[int]:
    for column in range(lists + 1, len(table.headers)):
        rows = [row for row in table.rows if row.cells[column] != ""]
        continued = all(row.text(column - 1) and references.find(row.text(column)) for row in rows)
        if table.headers[column].text or not rows or not continued:
            return
        yield column


def _has_split_number(table: Table, columns: Columns, row: Row) -> bool:
    times = [each for role in TIME_ROLES for each in columns[role] if each + 1 < len(row.cells)]
    split = any(row.text(each).isdigit() and row.text(each + 1).isdigit() for each in times)
    return split and table.sheet.separator == ","


def _refuse_spill(table: Table, columns: Columns, lists: int, references: References) -> None:
    """A task right after a list has spilled if the row is too long, or if it is out of place."""
    separator, following = table.sheet.separator or "", lists + 1
    suspects = [
        row
        for row in table.rows
        if not is_none(row.text(lists)) and references.find(row.text(following))
    ]
    usual = min(row.width for row in table.rows)
    widest = max(usual, table.header_row.width if table.header_row else 0)
    spilled: Sequence[Row] = [row for row in suspects if row.width > widest]
    numbers = {row.number for row in suspects}
    others = [row.text(following) for row in table.rows if row.number not in numbers]
    unquoted = separator in ",;" and not any(separator in text for text in table.texts(lists))
    foreign = not any(references.find(text) or is_duration(text) for text in others)
    if unquoted and foreign and following in columns.free and not columns.given:
        spilled = spilled or suspects
    if spilled:
        row = spilled[0]
        raise table.error(
            f"{quote(row.text(following))} stands under {table.label(following)}, but seems to "
            f"continue the list {quote(row.text(lists))}.",
            f"{_QUOTING} If the row is right, confirm the list with --column ROLE=HEADER.",
            row,
        )
