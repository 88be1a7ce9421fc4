"""Where on a sheet the table stands: its header, and the rows below."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import median_low

from twin.model.errors import InputError
from twin.readers import limits
from twin.readers.faults import quote
from twin.readers.sheets import Row, Sheet, cell_text, column_letter, is_error
from twin.readers.tables.notation.durations import is_duration
from twin.readers.tables.notation.headers import LABELS, TIMES, Header, read_header
from twin.readers.tables.notation.references import is_none


@dataclass(frozen=True)
class Table:
    """Without a header row, every header is blank. `titles` are the rows above the table."""

    sheet: Sheet
    header_row: Row | None
    headers: tuple[Header, ...]
    titles: tuple[Row, ...]
    rows: tuple[Row, ...]

    @cached_property
    def filled(self) -> list[int]:
        """The columns that hold anything."""
        columns = range(len(self.headers))
        return [column for column in columns if any(row.cells[column] != "" for row in self.rows)]

    @property
    def source(self) -> str:
        name = self.sheet.name
        return f"sheet {quote(name)}" if name else Path(self.sheet.file).name

    def label(self, column: int) -> str:
        text = self.headers[column].text
        return quote(text) if text else f"column {column_letter(column)}"

    def labels(self, columns: Sequence[int], most: int = 8) -> str:
        more = len(columns) - most
        return ", ".join(map(self.label, columns[:most])) + f" and {more} more" * (more > 0)

    def texts(self, column: int) -> list[str]:
        return [row.text(column) for row in self.rows]

    def error(self, cause: str, remedy: str, row: Row | None = None) -> InputError:
        return self.sheet.place(row or self.header_row).error(cause, remedy)


def find_table(sheet: Sheet, header_row: int | None = None) -> Table:
    """`header_row` counts from 1, and 0 means that there is none."""
    rows = sheet.rows
    if not rows:
        raise sheet.place().error("The table is empty.", "Check that it was saved.")
    if header_row:
        start = next((i for i, row in enumerate(rows) if row.number == header_row), None)
        if start is None:
            raise sheet.place().error(f"Row {header_row} is blank.", "Correct --header-row.")
        return _below(sheet, start)
    if header_row is None:
        _refuse_turned(sheet)
    usual = median_low(map(filled_count, rows))
    if header_row is None and (start := _known_header(rows, usual)) is not None:
        return _below(sheet, start)
    start = 0 if header_row == 0 else _first_record(rows, usual)
    if header_row is None and start and _could_be_header(rows[start - 1], usual):
        return _below(sheet, start - 1)
    return Table(sheet, None, (read_header(""),) * len(rows[0].cells), rows[:start], rows[start:])


def _refuse_turned(sheet: Sheet) -> None:
    """A row of times, as long as a row of ids above it."""
    rows = [row for row in sheet.rows[: limits.TITLE_ROWS] if filled_count(row) > len(sheet.rows)]
    roles = [read_header(row.text(0)).role for row in rows]
    figures = [len(_figure_columns(row)) == filled_count(row) - 1 for row in rows]
    timed = any(role in TIMES and only for role, only in zip(roles, figures, strict=True))
    if (
        timed
        and roles[0] in LABELS
        and not any(read_header(cell_text(cell)).role in TIMES for cell in rows[0].cells)
    ):
        raise sheet.place().error(
            "The headers stand in the first column, with a column for each task.",
            "Give each task a row: copy the table, and paste it transposed.",
        )


def filled_count(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _known_header(rows: Sequence[Row], usual: int) -> int | None:
    """The row that names the most roles. One role is enough only right above the figures."""
    scores = {}
    for index, row in enumerate(rows[: limits.TITLE_ROWS]):
        headers = [read_header(cell) for cell in row.cells if isinstance(cell, str) and cell]
        roles = {header.role for header in headers if header.is_known} - {"total", "summary"}
        above_figures = any(map(_figure_columns, rows[index + 1 : index + 2]))
        if len(roles) > 1 or (roles and above_figures and _could_be_header(row, usual)):
            scores[index] = _names_only(row), len(roles), filled_count(row)
    return max(scores, key=scores.__getitem__, default=None)


def _first_record(rows: Sequence[Row], usual: int) -> int:
    """The first row that has figures where the next row has them."""
    for index, row in enumerate(rows[: min(len(rows) - 1, limits.TITLE_ROWS)]):
        shared = _figure_columns(row) & _figure_columns(rows[index + 1])
        if shared and filled_count(row) >= max(2, usual / 2):
            return index
    return len(rows) - 1 if len(rows) == 2 else 0


def _figure_columns(row: Row) -> set[int]:
    return {column for column, cell in enumerate(row.cells) if is_duration(cell)}


def _could_be_header(row: Row, usual: int) -> bool:
    broken = any(is_error(cell_text(cell)) for cell in row.cells)
    return filled_count(row) >= max(2, usual - 1) and _names_only(row) and not broken


def _names_only(row: Row) -> bool:
    """Stopwatch readings are headed 1, 2, 3."""
    figures = [row.text(column) for column in sorted(_figure_columns(row))]
    return len(figures) != 1 and figures == [str(n) for n in range(1, len(figures) + 1)]


def _below(sheet: Sheet, start: int) -> Table:
    header, rows = sheet.rows[start], sheet.rows[start + 1 :]
    texts = list(map(cell_text, header.cells))
    if rows and _continues_header(texts, rows[0]):
        texts, rows = _joined(texts, list(map(cell_text, rows[0].cells))), rows[1:]
    elif start and _groups_header(sheet.rows[start - 1], header):
        grouped = _grouped(list(map(cell_text, sheet.rows[start - 1].cells)), texts)
        texts, start = grouped, start - (grouped != texts)
    return Table(sheet, header, tuple(map(read_header, texts)), sheet.rows[:start], rows)


def _groups_header(above: Row, header: Row) -> bool:
    """The row above may say "Time (min)" over the columns 1, 2, 3 or A, B."""
    adjacent = above.number == header.number - 1 and above.cells[0] == ""
    return adjacent and not _figure_columns(above)


def _grouped(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    joined, above = [], ""
    for text, below in zip(upper, lower, strict=True):
        is_open = bool(below) and read_header(below).role in (None, "product")
        above = (text or above) if is_open else ""
        timed = read_header(above).role in (*TIMES, "reading")
        joined.append(f"{above} {below}" if timed else below)
    return joined


def _continues_header(texts: Sequence[str], row: Row) -> bool:
    """A second row may give units, or divide a header into products or readings."""
    labels = [column for column, text in enumerate(texts) if read_header(text).role in LABELS]
    timed = [read_header(text).role not in (None, *LABELS, "other") for text in texts]
    under = [column for column in range(len(texts)) if not is_none(row.text(column))]
    if not labels or set(labels) & set(under) or not _names_only(row):
        return False
    units = any(read_header(f"time {row.text(column)}").unit for column in under)
    bracketed = all(row.text(column).startswith(("(", "[")) for column in under)
    return units or bracketed or any(timed[column] and column + 1 in under for column in under)


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    joined, above = [], ""
    lower = ["" if is_none(text) else text for text in lower]
    for text, below in zip(upper, lower, strict=True):
        above = text or (above if below else "")
        joined.append(f"{above} {below}".strip())
    return joined
