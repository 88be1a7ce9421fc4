"""The cells of a workbook that hold an error or an uncomputed formula.

calamine gives both as blanks, which would lose a predecessor without a word.
"""

import io
import re
from collections.abc import Iterator
from zipfile import ZipFile

from lxml import etree

from twin.readers.sheets.cells import check_extent, column_index

UNCOMPUTED = "#UNCOMPUTED!"

Errors = Iterator[tuple[str, int, int, str]]
"""Each one's sheet, row and column from 0, and text."""

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SUSPECT = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
_FILLED = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^<>]*(?<!/)>(?!</)"""
)


def in_xlsx(archive: ZipFile) -> Errors:
    """Also refuses a stray cell far out, for which calamine would fill all memory."""
    for name, part in _xlsx_sheets(archive):
        xml = archive.read(part)
        filled = _FILLED.findall(xml)
        columns = {letters for letters, _ in filled}
        check_extent(
            max((int(row) for _, row in filled), default=0),
            max((column_index(letters.decode()) + 1 for letters in columns), default=0),
        )
        if _SUSPECT.search(xml):
            yield from ((name, *found) for found in _xlsx_errors(xml))


def _xlsx_sheets(archive: ZipFile) -> Iterator[tuple[str, str]]:
    links = _elements(archive.read("xl/_rels/workbook.xml.rels"), "{*}Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in _elements(archive.read("xl/workbook.xml"), "{*}sheet"):
        for key, link in sheet.items():
            if str(key).endswith("}id") and (target := targets.get(str(link))):
                yield sheet.get("name", ""), target[1:] if target[0] == "/" else f"xl/{target}"


def _xlsx_errors(xml: bytes) -> Iterator[tuple[int, int, str]]:
    for cell in _elements(xml, "{*}c"):
        kind, value = cell.get("t"), cell.findtext("{*}v")
        uncomputed = (
            cell.find("{*}f") is not None and not value and kind not in ("str", "inlineStr")
        )
        if (kind == "e" or uncomputed) and (at := re.fullmatch(r"(\D+)(\d+)", cell.get("r", ""))):
            yield int(at[2]) - 1, column_index(at[1]), value or UNCOMPUTED
        cell.clear()


def in_ods(archive: ZipFile) -> Errors:
    xml = archive.read("content.xml")
    if b'value-type="error"' not in xml:
        return
    for table in _elements(xml, f"{_TABLE}table"):
        for row, record in _repeated(table.iter(f"{_TABLE}table-row"), "rows"):
            for column, cell in _repeated(iter(record), "columns"):
                if cell.get(_ODS_KIND) == "error":
                    yield (
                        table.get(f"{_TABLE}name", ""),
                        row,
                        column,
                        cell.findtext("{*}p") or "#N/A",
                    )


def _repeated(items: Iterator[etree._Element], axis: str) -> Iterator[tuple[int, etree._Element]]:
    position = 0
    for item in items:
        yield position, item
        position += int(item.get(f"{_TABLE}number-{axis}-repeated", "1"))


def in_xls(data: bytes) -> Errors:
    import xlrd

    for sheet in xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True):
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield sheet.name, row, column, xlrd.error_text_from_code.get(cell.value, "#N/A")


def _elements(xml: bytes, tag: str) -> Iterator[etree._Element]:
    return (item for _, item in etree.iterparse(io.BytesIO(xml), tag=tag, resolve_entities=False))
