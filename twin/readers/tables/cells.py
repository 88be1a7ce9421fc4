"""A delimited text file as a header and rows of text. Rows count as a spreadsheet shows them."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from twin.model.errors import InputError
from twin.readers import limits
from twin.readers.text import read_text

_SEPARATORS = ",;\t|"
_SPARE_COLUMNS = 20
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_QUOTING = "Put a cell that contains the separator in double quotes, and close every quote."

HeaderTest = Callable[[Sequence[str]], bool]


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """`rows` are those below the header that are not blank, each as wide as the header."""

    file: str
    header: Row
    rows: tuple[Row, ...]
    notes: tuple[str, ...]

    def error(self, row: Row, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, self.file, f"row {row.number}")


def read_cells(path: Path, is_header: HeaderTest) -> Table:
    text, notes = read_text(path)
    file = str(path)
    if text.count("\n") > limits.TABLE_ROWS:
        cause = f"The table has more than the limit of {limits.TABLE_ROWS:,} rows."
        raise InputError(cause, "Delete the rows that are not tasks.", file)
    separator, header, start = _find_header(text, is_header, file)
    if len(header.cells) > limits.TABLE_COLUMNS:
        cause = f"The table has more than the limit of {limits.TABLE_COLUMNS} columns."
        raise InputError(cause, "Delete those that are not needed.", file, f"row {header.number}")
    if re.search(r"\w", text[:start]):
        notes += (f"What stands above the header in row {header.number} was left unused.",)
    return Table(file, header, tuple(_rows(text[start:], separator, header, file)), notes)


def _find_header(text: str, is_header: HeaderTest, file: str) -> tuple[str, Row, int]:
    """The first row that some separator splits into a header, and where in the text it starts."""
    found = [
        (separator, row, start)
        for separator in _SEPARATORS
        for row, start in islice(_leading_rows(text, separator), limits.TITLE_ROWS)
        if is_header(row.cells)
    ]
    if not found:
        raise InputError(
            "No header row with a task column and a time column was found.",
            "Head the columns 'id', 'time' and 'predecessors'; a unit is written 'time (min)'.",
            file,
            "row 1",
        )
    return min(found, key=lambda header: (header[2], -len(header[1].cells)))


def _leading_rows(text: str, separator: str) -> Iterator[tuple[Row, int]]:
    stream, start = io.StringIO(text), 0
    records = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    try:
        for number, cells in enumerate(records, start=1):
            yield Row(number, tuple(map(_clean, cells[: limits.TABLE_COLUMNS + 1]))), start
            start = stream.tell()
    except csv.Error:
        return


def _rows(text: str, separator: str, header: Row, file: str) -> Iterator[Row]:
    import pandas as pd

    width = len(header.cells)
    try:
        frame = pd.read_csv(
            io.StringIO(text),
            sep=separator,
            names=range(width + _SPARE_COLUMNS),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        raise _split_error(str(error), header, file) from None
    for number, record in enumerate(frame.to_numpy().tolist()[1:], start=header.number + 1):
        cells = tuple(map(_clean, record))
        if any(cells[width:]):
            cause = "The row has more cells than the header."
            raise InputError(cause, _QUOTING, file, f"row {number}")
        if any(cells):
            yield Row(number, cells[:width])


def _split_error(message: str, header: Row, file: str) -> InputError:
    """pandas counts its "line" from 1 and its "row" from 0."""
    match = re.search(r"(line|row) (\d+)", message)
    place = f"row {header.number + int(match[2]) - (match[1] == 'line')}" if match else None
    return InputError("The row cannot be split into the header's columns.", _QUOTING, file, place)


def _clean(cell: str) -> str:
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", cell.translate(_INVISIBLE).replace("\xa0", " ")).strip()
