"""Workbooks: xlsx, xls and ods."""

import io
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from twin.readers import limits
from twin.readers.faults import FaultError
from twin.readers.sheets import errors
from twin.readers.sheets.cells import Cell, Row, Sheet, check_extent, filled_rows

_Errors = list[tuple[int, int, str]]


def read_workbook(data: bytes, path: Path) -> tuple[Sheet, ...]:
    try:
        return tuple(_sheets(data, str(path)))
    except FaultError:
        raise
    except Exception:  # Four libraries read the file, and each fails in ways of its own.
        raise FaultError(
            "The workbook is damaged, or protected by a password.",
            "Open it, and save it again as .xlsx without a password.",
        ) from None


def _sheets(data: bytes, file: str) -> Iterator[Sheet]:
    faulty: dict[str, _Errors] = defaultdict(list)
    for name, row, column, text in _errors(data):
        faulty[name].append((row, column, text))
    book, cells = CalamineWorkbook.from_filelike(io.BytesIO(data)), 0
    for each in book.sheets_metadata:
        if each.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(each.name)
            rows = _rows(sheet, faulty[each.name])
            cells += sum(len(row.cells) for row in rows)
            check_extent(0, 0, cells)
            merged = tuple(sheet.merged_cell_ranges or ())
            hidden = each.visible != SheetVisibleEnum.Visible
            yield Sheet(file, each.name, rows, hidden=hidden, merged=merged)


def _errors(data: bytes) -> errors.Errors:
    if not data.startswith(b"PK"):
        return errors.in_xls(data)
    archive = ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_MEGABYTES * 2**20:
        cause = f"Unpacked, the workbook is over the limit of {limits.UNPACKED_MEGABYTES} MB."
        raise FaultError(cause, "Copy the sheets that are needed into a new one.")
    return (errors.in_ods if "content.xml" in archive.namelist() else errors.in_xlsx)(archive)


def _rows(sheet: CalamineSheet, faulty: _Errors) -> tuple[Row, ...]:
    last_row, last_column = sheet.end or (0, 0)
    check_extent(last_row + 1, last_column + 1)
    records: list[list[Cell]] = sheet.to_python(skip_empty_area=False)
    for row, column, text in faulty:
        check_extent(row + 1, column + 1)
        records += [[] for _ in range(row + 1 - len(records))]
        records[row] += [""] * (column + 1 - len(records[row]))
        records[row][column] = text
    return filled_rows(records)
