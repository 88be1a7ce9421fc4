"""A spreadsheet or a delimited text file as sheets of typed cells. Nothing here knows of tasks."""

from pathlib import Path

from twin.readers.faults import located
from twin.readers.sheets.cells import (
    Cell,
    Row,
    Sheet,
    cell_text,
    column_index,
    column_letter,
    is_error,
)
from twin.readers.sheets.delimited import read_delimited
from twin.readers.text import read_bytes

__all__ = [
    "SUFFIXES",
    "Cell",
    "Row",
    "Sheet",
    "cell_text",
    "column_index",
    "column_letter",
    "is_error",
    "read_sheets",
]

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_sheets(path: Path) -> tuple[Sheet, ...]:
    """The content decides between a workbook and text, since exports often have a wrong suffix."""
    with located(str(path)):
        data = read_bytes(path)
        if not data.startswith(_WORKBOOK_STARTS):
            return (read_delimited(data, path),)
        from twin.readers.sheets.workbooks import read_workbook

        return read_workbook(data, path)
