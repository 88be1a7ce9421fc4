"""Rows of values as an xlsx workbook."""

import io
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from twin.model.errors import InputError
from twin.readers.faults import quote

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

Rows = Sequence[Sequence[str | float]]
"""The first is the header."""

_LONGEST_CELL = 32_767
_FORBIDDEN = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]")
_WIDTHS = 10, 50


def to_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook

    book, stream = Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    for name, rows in sheets.items():
        _fill(book.create_sheet(name), rows)
    book.save(stream)
    return stream.getvalue()


def _fill(sheet: "Worksheet", rows: Rows) -> None:
    """Text stays text: now, if it begins with "=", and later, when "1,2" is typed over it."""
    from openpyxl.styles import Font

    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            cell = sheet.cell(number, column, _checked(value))
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
    for cells in sheet.iter_cols():
        cells[0].font = Font(bold=True)
        longest = max(len(str(cell.value or "")) for cell in cells)
        width = min(max(longest + 2, _WIDTHS[0]), _WIDTHS[1])
        sheet.column_dimensions[cells[0].coordinate.rstrip("1")].width = width
    sheet.freeze_panes = "A2"


def _checked(value: str | float) -> str | float | None:
    if isinstance(value, str) and (len(value) > _LONGEST_CELL or _FORBIDDEN.search(value)):
        cause = f"A cell cannot hold {quote(value)}: it is too long, or has a control character."
        raise InputError(cause, "Change the text, or write a .yaml file.")
    return None if value == "" else value
