"""Which columns hold the time: one, one for each product, stopwatch readings, or a range."""

import math
import re
from collections.abc import Collection, Sequence
from statistics import fmean

from twin.readers import vocabulary
from twin.readers.numbers import SCALES
from twin.readers.tables import contents
from twin.readers.tables.choices import Columns
from twin.readers.tables.durations import rough_value
from twin.readers.tables.headers import TIMES, Header, read_header
from twin.readers.tables.layout import Table

TIME_ROLES = ("time", "products", "readings", "min", "max")

_OF_PRODUCT = "time: "
_PERCENT = re.compile(r"[(\[]?\s*(\d+(?:[.,]\d+)?)\s*%\s*[)\]]?")
_ROUNDING = 0.02
_OR_SEVERAL = "; or name them all, as in --column products=C:E or --column readings=C:E"


def choose_times(columns: Columns) -> None:
    if not columns.given & set(TIME_ROLES):
        _choose_range(columns)
        _choose_series(columns)
        _choose_single(columns)
        _settle_readings(columns)
    if not any(columns[role] for role in TIME_ROLES):
        raise columns.table.error(
            "No column of times was found.",
            "Head it 'time', or name it with --column time=HEADER. --header-row sets the header.",
        )
    if columns["time"] and not columns["products"] and not columns["readings"]:
        columns.take_only("sd", columns.headed("sd"))
    if columns["time"]:
        columns.take_only("unit", [e for e in columns.headed("unit") if _has_units(columns, e)])


def product_header(product: str) -> str:
    return _OF_PRODUCT + product


def product_column(header: str, products: Collection[str]) -> str | None:
    """The listed product whose times stand under this header."""
    if header.startswith(_OF_PRODUCT) and header.removeprefix(_OF_PRODUCT) in products:
        return header.removeprefix(_OF_PRODUCT)
    if read_header(header).is_known:
        return None
    return next((name for name in (header, product_name(header)) if name in products), None)


def product_name(header: str) -> str:
    """The header without its words for time, its unit and its share."""
    parts = re.split(r"([\s_:()\[\]]+)", _PERCENT.sub("", header))
    unit = read_header(_PERCENT.sub("", header)).unit
    kept = "".join(part for part in parts if not _speaks_of_time(part, unit))
    return " ".join(re.sub(r"[(\[]\s*[)\]]", "", kept).split()).strip("_:-–,()[] ") or header


def product_share(header: str) -> str | None:
    return match[1].replace(",", ".") if (match := _PERCENT.search(header)) else None


def _speaks_of_time(word: str, unit: str | None) -> bool:
    header = read_header(word)
    is_unit = unit is not None and vocabulary.meaning("units", word) == unit
    return is_unit or (len(word) > 1 and not header.rest and header.role in TIMES)


def _has_units(columns: Columns, column: int) -> bool:
    texts = list(filter(None, columns.table.texts(column)))
    return contents.mostly(lambda text: vocabulary.meaning("units", text), texts)


def _figures(columns: Columns) -> list[int]:
    return [each for each in columns.unused if contents.holds_times(columns.table, each)]


def _choose_range(columns: Columns) -> None:
    """Beside "Max", "Min" is no unit. A stated time comes before the two."""
    headers = columns.table.headers
    for high in columns.headed("max"):
        wanted = vocabulary.squeeze(headers[high].text).replace("max", "min", 1)
        low = [each for each in columns.free if vocabulary.squeeze(headers[each].text) == wanted]
        if low and low != [high]:
            columns.take("min", low[:1])
            columns.take("max", [high])


def _choose_series(columns: Columns) -> None:
    """Columns whose headers differ in a number or a name."""
    table = columns.table
    headers = {e: read_header(_PERCENT.sub("", table.headers[e].text)) for e in _figures(columns)}
    readings = [each for each, header in headers.items() if _is_reading(header)]
    sure = any(headers[each].kinds & {"reading", "cycle"} for each in readings)
    zeros = any(rough_value(row.cells[each]) == 0 for each in readings for row in table.rows)
    if len(readings) > 1 and (sure or (len(readings) > 2 and not zeros)):
        columns.take("readings", readings)
    listed = [e for e in columns.headed("reading") if not contents.holds_times(table, e)]
    columns.take("readings", [e for e in listed if contents.mostly(_is_series, table.texts(e))])
    timed = bool(columns.headed(*TIMES))
    products = [e for e in columns.unused if e in headers and _is_product(headers[e], timed)]
    if len(products) > 1:
        columns.take("products", products)


def _is_series(text: str) -> bool:
    return re.fullmatch(r"\d[\d.,;|/\s]*", text) is not None


def _is_reading(header: Header) -> bool:
    numbered = header.rest[-1:] and header.rest[-1].isdigit() and header.rest[:-1] in ((), ("t",))
    return bool(numbered) and header.kinds <= {"reading", *TIMES, "filler", "task", "number"}


def _is_product(header: Header, timed: bool) -> bool:
    """As in "Model X" or "Time B". A bare code counts only where no column is the time."""
    if not header.kinds <= {"product", *TIMES, "filler", "task", "number"}:
        return False
    if "product" in header.kinds:
        return bool(header.rest) and (
            not timed or bool(header.kinds & set(TIMES)) or bool(header.unit)
        )
    name = product_name(header.text)
    coded = contents.is_code(name) or (name.isupper() and any(map(str.isdigit, name)))
    return (
        coded
        and not header.is_known
        and not _is_reading(header)
        and (header.role in TIMES or not timed)
    )


def _choose_single(columns: Columns) -> None:
    table = columns.table
    for role in TIMES:
        found = [each for each in columns.headed(role) if each in table.filled]
        figures = [each for each in found if contents.holds_times(table, each)]
        if found and (figures or not _figures(columns)):
            return _take_time(columns, figures or found)
    if any(columns[role] for role in TIME_ROLES):
        return None
    loose = [each for each in _figures(columns) if _mentions_time(table.headers[each])]
    if found := loose or columns.headed(*TIMES):
        return _take_time(columns, found)
    found = [each for each in _figures(columns) if each in columns.unknown]
    if len(found) > 1 and table.header_row and is_sheet_of_times(table):
        return columns.take("products", found)
    return _take_time(columns, found, by_content=True)


def _mentions_time(header: Header) -> bool:
    return header.role in (*TIMES, "reading") or (
        header.role == "total" and bool(header.kinds & set(TIMES))
    )


def is_sheet_of_times(table: Table) -> bool:
    return read_header(table.sheet.name or "").role in TIMES


def _take_time(columns: Columns, found: Sequence[int], by_content: bool = False) -> None:
    """The same time may stand in two units. The smaller unit has lost less to rounding."""
    table = columns.table
    found = sorted(found, key=lambda each: _scale(table, each))
    if not all(_agree(_seconds(table, found[0]), _seconds(table, each)) for each in found[1:]):
        raise columns.rivalry("time", sorted(found), _OR_SEVERAL)
    columns.take("time", found[:1], by_content)


def _settle_readings(columns: Columns) -> None:
    """A stated time may include rating and allowances, so it yields only to its own readings."""
    table, time = columns.table, columns.one("time")
    if time is None:
        return
    for role in ("min", "max"):
        columns.roles.pop(role, None)
    if columns["readings"]:
        series = [[rough_value(row.cells[e]) for e in columns["readings"]] for row in table.rows]
        means = [fmean([value for value in each if value is not None] or [0]) for each in series]
        stated = [rough_value(row.cells[time]) or 0 for row in table.rows]
        same = _agree(stated, means)
        columns.roles.pop("time" if same else "readings")
        if same:
            columns.unit_hint = table.headers[time].unit


def _scale(table: Table, column: int) -> float:
    return float(SCALES.get(table.headers[column].unit or "s", 1))


def _seconds(table: Table, column: int) -> list[float]:
    return [(rough_value(row.cells[column]) or 0) * _scale(table, column) for row in table.rows]


def _agree(some: Sequence[float], others: Sequence[float]) -> bool:
    gap = sum(abs(one - other) for one, other in zip(some, others, strict=True))
    return gap <= _ROUNDING * math.fsum(some)
