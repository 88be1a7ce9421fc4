"""A spreadsheet or a delimited text file as sheets of typed cells. Nothing here knows of tasks."""

from pathlib import Path

from twin.readers.faults import located
from twin.readers.sheets.cells import Cell, Row, Sheet, cell_text, column_letter
from twin.readers.sheets.delimited import read_delimited
from twin.readers.sheets.workbooks import is_workbook, read_workbook
from twin.readers.text import read_bytes

__all__ = ["SUFFIXES", "Cell", "Row", "Sheet", "cell_text", "column_letter", "read_sheets"]

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def read_sheets(path: Path) -> tuple[Sheet, ...]:
    """The content decides between a workbook and text, since exports often have a wrong suffix."""
    with located(str(path)):
        data = read_bytes(path)
        return read_workbook(data, path) if is_workbook(data) else (read_delimited(data, path),)
