"""Sheets, rows and cells."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple

from twin.readers import limits
from twin.readers.document import Place
from twin.readers.faults import FaultError, quote

Cell = str | bool | int | float | datetime | date | time | timedelta
"""A blank cell is "", and a spreadsheet's error is its text, such as "#REF!"."""

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


class Row(NamedTuple):
    """`number` counts from 1, as a spreadsheet shows it. `width` is how many cells were written."""

    number: int
    cells: tuple[Cell, ...]
    width: int

    def text(self, column: int) -> str:
        return cell_text(self.cells[column])


@dataclass(frozen=True)
class Sheet:
    """`rows` leaves out the blank ones, and all have equally many `cells`, from column A on.

    A text file is one sheet without a `name`, but with a `separator`, and all its cells are text.
    """

    file: str
    name: str | None
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    separator: str | None = None
    hidden: bool = False
    merged: tuple[tuple[tuple[int, int], tuple[int, int]], ...] = ()

    def merged_text(self, row: Row, column: int) -> str:
        """A cell's text, or that of the cell above with which it is merged."""
        return self._continued.get((row.number, column)) or row.text(column)

    @cached_property
    def _continued(self) -> dict[tuple[int, int], str]:
        rows = {row.number: row for row in self.rows}
        last = max(rows, default=0)
        return {
            (number, left): rows[top + 1].text(left)
            for (top, left), (bottom, _) in self.merged
            if top + 1 in rows and left < len(rows[top + 1].cells)
            for number in range(top + 2, min(bottom + 1, last) + 1)
        }

    def place(self, row: Row | None = None) -> Place:
        parts = [self.name and f"sheet {quote(self.name)}", row and f"row {row.number}"]
        return Place(self.file, ", ".join(filter(None, parts)) or None)


def filled_rows(records: Iterable[Sequence[Cell]]) -> tuple[Row, ...]:
    rows = []
    for number, record in enumerate(records, start=1):
        if number > limits.TABLE_ROWS:
            check_extent(number, 0)
        cells = [_clean(cell) if isinstance(cell, str) else cell for cell in record]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(number, tuple(cells), len(record)))
            check_extent(len(rows), len(cells))
    width = max((len(row.cells) for row in rows), default=0)
    check_extent(len(rows), width)
    return tuple(row._replace(cells=row.cells + ("",) * (width - len(row.cells))) for row in rows)


def check_extent(rows: int, columns: int, cells: int = 0) -> None:
    for count, most, what in (
        (rows, limits.TABLE_ROWS, "rows"),
        (columns, limits.TABLE_COLUMNS, "columns"),
        (cells or rows * columns, limits.TABLE_CELLS, "cells"),
    ):
        if count > most:
            cause = f"The table has more than the limit of {most:,} {what}."
            raise FaultError(cause, "Delete the rows and columns that are not needed.")


def cell_text(cell: Cell) -> str:
    """A number has the 15 digits that a spreadsheet keeps, and no ".0"."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def is_error(text: str) -> bool:
    """Like "#REF!", "#N/A" or "Err:502", in any language."""
    return re.fullmatch(r"#\S+[!?]|#N/?[A-Z/]{1,3}|Err:\d+|#{3,}", text) is not None


def column_index(letters: str) -> int:
    before = column_index(letters[:-1]) + 1 if letters[:-1] else 0
    return 26 * before + ord(letters[-1]) - ord("A")


def column_letter(column: int) -> str:
    """A for 0, and AA for 26."""
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def _clean(text: str) -> str:
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).replace("\xa0", " ")).strip()
