"""Workbooks: xlsx, xls and ods."""

import io
import zipfile
from pathlib import Path

from twin.readers import limits
from twin.readers.faults import FaultError
from twin.readers.sheets.cells import Sheet, filled_rows

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes, path: Path) -> tuple[Sheet, ...]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if data.startswith(_ZIP):
            _check_unpacked_size(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return tuple(
            Sheet(
                str(path),
                each.name,
                filled_rows(book.get_sheet_by_name(each.name).to_python(skip_empty_area=False)),
                hidden=each.visible != SheetVisibleEnum.Visible,
            )
            for each in book.sheets_metadata
        )
    except (CalamineError, zipfile.BadZipFile):
        raise FaultError(
            "The workbook is damaged, or protected by a password.",
            "Open it, and save it again as .xlsx without a password.",
        ) from None


def _check_unpacked_size(archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_MEGABYTES * 2**20:
        cause = f"Unpacked, the workbook is over the limit of {limits.UNPACKED_MEGABYTES} MB."
        raise FaultError(cause, "Copy the sheets that are needed into a new one.")
