"""The comparison as a plain table, and that as CSV and xlsx."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

from twin.model.comparison import Comparison
from twin.model.flow import Estimate
from twin.report.comparison.rows import Row, rows
from twin.report.findings.standing import takt
from twin.report.wording import printable

Record = dict[str, Any]

_NUMBER = re.compile(r"[0-9]{1,15}(\.[0-9]+)?")
_PERCENTAGE = re.compile(r"[-+][0-9.]+%")
_FORMULA_STARTS = ("=", "+", "-", "@")
_WIDEST_COLUMN = 50


def records(comparison: Comparison) -> list[Record]:
    """Each path that a variant changes has a column, empty where it is left alone."""
    paths = list(dict.fromkeys(path for each in comparison.variants for path in each.changes))
    return [_record(row, paths, comparison) for row in rows(comparison)]


def _record(row: Row, paths: Sequence[str], comparison: Comparison) -> Record:
    variant, flow, unit = row.variant, row.result.simulation, comparison.unit
    return {
        "variant": row.name,
        **{path: _cell(variant.changes.get(path)) for path in paths},
        "assignment": comparison.base_line if row.is_base else variant.assignment,
        "moves": len(variant.moves),
        "station_count": row.station_count,
        f"cycle_time_{unit}": row.cycle_time,
        "standing": row.standing,
        **_estimate("throughput_per_hour", row.output),
        **_estimate("difference", variant.difference),
        "effect": variant.effect,
        "bottleneck": flow.bottleneck if flow else None,
        "work_in_progress": flow.work_in_progress.mean if flow else None,
        f"lead_time_{unit}": flow.lead_time.mean if flow else None,
        f"takt_{unit}": takt(row.result),
        "verdict": row.result.verdict,
        "status": variant.status,
        "remark": " ".join(filter(None, (row.trouble, *variant.notes))) or None,
    }


def _cell(text: str | None) -> float | str | None:
    return float(text) if text and _NUMBER.fullmatch(text) else text


def _estimate(name: str, value: Estimate | None) -> Record:
    numbers = (value.mean, value.low, value.high) if value else (None,) * 3
    return dict(zip((name, f"{name}_low", f"{name}_high"), numbers, strict=True))


def _lines(table: Sequence[Record]) -> list[list[Any]]:
    lines = [list(table[0]), *(list(record.values()) for record in table)]
    return [[printable(cell) if isinstance(cell, str) else cell for cell in line] for line in lines]


def to_csv(table: Sequence[Record]) -> bytes:
    """With a byte order mark, without which Excel does not read UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(cell) for cell in line] for line in _lines(table))
    return text.getvalue().encode("utf-8-sig")


def _as_text(cell: object) -> object:
    """A spreadsheet would run what looks like a formula."""
    if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS):
        return cell if _PERCENTAGE.fullmatch(cell) else f"'{cell}"
    return cell


def to_xlsx(table: Sequence[Record]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, file = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "What-if", "B2"
    for column, values in enumerate(zip(*_lines(table), strict=True), 1):
        for row, value in enumerate(values, 1):
            cell = sheet.cell(row, column, value)
            if isinstance(value, str):
                cell.data_type = "s"
            elif isinstance(value, float) and not value.is_integer():
                cell.number_format = "0.000"
        sheet.cell(1, column).font = Font(bold=True)
        widest = max(len(value) for value in values if isinstance(value, str))
        sheet.column_dimensions[get_column_letter(column)].width = min(widest + 3, _WIDEST_COLUMN)
    book.save(file)
    return file.getvalue()
