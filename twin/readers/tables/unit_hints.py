"""A unit that stands outside the header: in a title, a footnote, a total or the sheet's name."""

import math
import re
from collections.abc import Iterator, Sequence

from twin.readers.numbers import SCALES
from twin.readers.sheets import Row, cell_text
from twin.readers.tables.layout import Table
from twin.readers.tables.notation.durations import CLOCKS, is_duration, rough_value, units_in
from twin.readers.tables.notation.headers import Header, read_header

_CLAUSES = re.compile(r"\s[-–|]\s|[;,]\s|\.\s(?=[A-Z])")
_BRACKETED = re.compile(r"[(\[]\s*([^\W\d_]+)\.?\s*[)\]]")


def unit_in_remarks(table: Table, time: int, remarks: Sequence[Row]) -> tuple[str | None, str]:
    """The unit, and what says so. `remarks` are the rows among the tasks that are none."""
    units = {_spoken(table.sheet.name or ""): "the sheet's name"}
    units |= dict.fromkeys(_of_totals(table, time, remarks), "the total")
    for row in (*table.titles, *remarks):
        texts = [cell_text(cell) for cell in row.cells if cell != ""]
        if any(map(is_duration, row.cells)):
            texts = [each for each in texts if re.search(r"\b(in|en|em) \D+$", each[-40:])]
        units |= dict.fromkeys(map(_spoken, (" ".join(texts), *texts)), f"row {row.number}")
    usable = [unit for unit in (*SCALES, *CLOCKS) if unit in units]
    return (usable[0], units[usable[0]]) if len(usable) == 1 else (None, "")


def _spoken(text: str) -> str | None:
    """As in "All times in minutes" or "Unit: min", but not in "Takt time (min): 2"."""
    for header in map(read_header, _CLAUSES.split(text[:500])):
        alone = not header.kinds - {"filler"} and not header.rest
        speaks = header.kinds & {"standard", "time", "unit"} or (alone and len(text) > 2)
        last = re.search(r"(\b(in|en|em) |[(\[])\D+$", header.text)
        figures = any(map(str.isdigit, header.rest)) and not last
        about_line = header.kinds & {"summary", "cycle", "total"} or _is_other(header)
        if header.unit and speaks and not figures and not about_line:
            return header.unit
    return None


def _is_other(header: Header) -> bool:
    """Like "Setup time in minutes", and unlike "Note: times in minutes"."""
    return "other" in read_header(re.sub(r"^\W*\w+:", "", header.text)).kinds


def _of_totals(table: Table, time: int, remarks: Sequence[Row]) -> Iterator[str | None]:
    """A total may be converted, so its unit counts only if its figure is the plain sum."""
    total = sum(rough_value(row.cells[time]) or 0 for row in table.rows)
    for row in remarks:
        if math.isclose(rough_value(row.cells[time]) or -1, total, rel_tol=0.01):
            yield from units_in([row.cells[time]])
            labels = (row.text(each) for each in range(min(time + 2, len(row.cells))))
            yield from (
                read_header(f"time {text}").unit for text in labels if not is_duration(text)
            )


def has_unknown_unit(header: Header) -> bool:
    """One unknown word in brackets, other than a symbol like "ti" or a word like "observed"."""
    words = map(read_header, _BRACKETED.findall(header.text))
    return any(w.rest and not w.hints and not re.fullmatch("t?[a-z]", w.rest[0]) for w in words)
