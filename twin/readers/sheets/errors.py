"""The cells of a workbook that calamine gives only in part.

An error or an uncomputed formula comes as a blank, which would lose a predecessor without a word.
A number loses the unit that its format shows, as in `0.00 "min"`.
"""

import io
import re
from collections.abc import Iterator, Mapping
from zipfile import ZipFile

from lxml import etree

from twin.readers import vocabulary
from twin.readers.numbers import SCALES
from twin.readers.sheets.cells import cell_text, check_extent, column_index

UNCOMPUTED = "#UNCOMPUTED!"

Errors = Iterator[tuple[str, int, int, str]]
"""Each one's sheet, row and column from 0, and text."""

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ODS_VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_SUSPECT = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
_WITH_UNIT = re.compile(r'(?:[#0,.]+|General)\s*(["\\].{1,30})')
_FILLED = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^<>]*(?<!/)>(?!</)"""
)


def in_xlsx(archive: ZipFile) -> Errors:
    """Also refuses a stray cell far out, for which calamine would fill all memory."""
    units = _xlsx_units(archive)
    for name, part in _xlsx_sheets(archive):
        xml = archive.read(part)
        filled = _FILLED.findall(xml)
        columns = {letters for letters, _ in filled}
        check_extent(
            max((int(row) for _, row in filled), default=0),
            max((column_index(letters.decode()) + 1 for letters in columns), default=0),
        )
        if units or _SUSPECT.search(xml):
            yield from ((name, *found) for found in _xlsx_cells(xml, units))


def _xlsx_units(archive: ZipFile) -> dict[str, str]:
    """The unit of time that a style writes after a number, by the style's index."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    xml, units = archive.read("xl/styles.xml"), {}
    for each in _elements(xml, "{*}numFmt"):
        shown = _WITH_UNIT.fullmatch(each.get("formatCode", "").split(";")[0])
        word = re.sub(r'["\\]', "", shown[1]).strip() if shown else ""
        if word != "m" and vocabulary.meaning("units", word) in SCALES:
            units[each.get("numFmtId")] = word
    styles = (style for styles in _elements(xml, "{*}cellXfs") for style in styles)
    found = ((str(i), units.get(style.get("numFmtId"))) for i, style in enumerate(styles))
    return {index: unit for index, unit in found if unit}


def _xlsx_sheets(archive: ZipFile) -> Iterator[tuple[str, str]]:
    links = _elements(archive.read("xl/_rels/workbook.xml.rels"), "{*}Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in _elements(archive.read("xl/workbook.xml"), "{*}sheet"):
        for key, link in sheet.items():
            if str(key).endswith("}id") and (target := targets.get(str(link))):
                yield sheet.get("name", ""), target[1:] if target[0] == "/" else f"xl/{target}"


def _xlsx_cells(xml: bytes, units: Mapping[str, str]) -> Iterator[tuple[int, int, str]]:
    for cell in _elements(xml, "{*}c"):
        kind, value = cell.get("t"), cell.findtext("{*}v")
        uncomputed = (
            cell.find("{*}f") is not None and not value and kind not in ("str", "inlineStr")
        )
        text = (value or UNCOMPUTED) if kind == "e" or uncomputed else None
        if value and kind in (None, "n") and (unit := units.get(cell.get("s", ""))):
            text = f"{cell_text(float(value))} {unit}"
        if text and (at := re.fullmatch(r"(\D+)(\d+)", cell.get("r", ""))):
            yield int(at[2]) - 1, column_index(at[1]), text
        cell.clear()


def in_ods(archive: ZipFile) -> Errors:
    """Also refuses a filled cell that is repeated beyond the limits."""
    xml = archive.read("content.xml")
    for table in _elements(xml, f"{_TABLE}table"):
        name, width = table.get(f"{_TABLE}name", ""), 0
        for rows, record in _repeated(table.iter(f"{_TABLE}table-row"), "rows"):
            for columns, cell in _repeated(iter(record), "columns"):
                if cell.get(_ODS_VALUE) or cell.get(_ODS_KIND):
                    width = max(width, columns.stop)
                    check_extent(rows.stop, width)
                if cell.get(_ODS_KIND) == "error":
                    text = cell.findtext("{*}p") or "#N/A"
                    yield from ((name, row, column, text) for row in rows for column in columns)


def _repeated(items: Iterator[etree._Element], axis: str) -> Iterator[tuple[range, etree._Element]]:
    position = 0
    for item in items:
        count = int(item.get(f"{_TABLE}number-{axis}-repeated", "1"))
        yield range(position, position + count), item
        position += count


def in_xls(data: bytes) -> Errors:
    import xlrd

    for sheet in xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True):
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield sheet.name, row, column, xlrd.error_text_from_code.get(cell.value, "#N/A")


def _elements(xml: bytes, tag: str) -> Iterator[etree._Element]:
    return (item for _, item in etree.iterparse(io.BytesIO(xml), tag=tag, resolve_entities=False))
