"""Which columns hold the time: one, one for each product, stopwatch readings, or a range."""

import math
import operator
import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from statistics import fmean

from twin.readers import vocabulary
from twin.readers.numbers import SCALES
from twin.readers.tables.columns import contents
from twin.readers.tables.columns.choices import Columns
from twin.readers.tables.layout import Table
from twin.readers.tables.notation.durations import rough_value
from twin.readers.tables.notation.headers import LABELS, TIMES, Header, read_header

TIME_ROLES = ("time", "products", "readings", "min", "max")

_OF_PRODUCT = "time: "
_PERCENT = re.compile(r"[(\[]?\s*(\d+(?:[.,]\d+)?)\s*%\s*[)\]]?")
_READING_LETTERS = ((), ("t",), ("c",), ("r",), ("x",))
_PLAIN = {*TIMES, "mean", "filler", "task", "number"}
_ROUNDING = 0.02
_OR_SEVERAL = "; or name them all, as in --column products=C:E or --column readings=C:E"


def choose_times(columns: Columns) -> None:
    if not columns.given & set(TIME_ROLES):
        _choose_range(columns)
        _choose_series(columns)
        _choose_total(columns)
        _choose_single(columns)
        _settle_readings(columns)
    if not any(columns[role] for role in TIME_ROLES):
        figures = columns.table.labels(_figures(columns))
        raise columns.table.error(
            "No column of times was found" + f" among {figures}" * bool(figures) + ".",
            "Head it 'time', or name it with --column time=HEADER. --header-row sets the header.",
        )
    if columns["time"] and not columns["products"] and not columns["readings"]:
        columns.take_only("sd", columns.headed("sd"))
    if columns["time"]:
        columns.take_only("unit", [e for e in columns.headed("unit") if _has_units(columns, e)])
        beside = [each for each in columns.unknown if each - 1 in columns["time"]]
        columns.take("unit", [e for e in beside if _has_units(columns, e)], by_content=True)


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
    parts = re.split(r"([\s_:()\[\]]+)", _PERCENT.sub("", header.removeprefix("t_")))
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
        if low and low != [high] and not _has_readings(columns):
            columns.take("min", low[:1])
            columns.take("max", [high])


def _has_readings(columns: Columns) -> bool:
    return sum(_is_reading(columns.table.headers[each]) for each in _figures(columns)) > 2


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
    shared = [each for each in headers if product_share(table.headers[each].text)]
    if any(read_header(row.text(table.filled[0])).kinds == {"demand"} for row in table.rows[-2:]):
        shared = [each for each in headers if each in columns.unknown]
    if len(shared) > 1 and not timed and not columns["readings"]:
        columns.take("products", shared)
    products = [e for e in columns.unused if e in headers and _is_product(headers[e], timed)]
    if len(products) > 1:
        columns.take("products", products)


def _is_series(text: str) -> bool:
    return re.fullmatch(r"\d[\d.,;|/\s]*", text) is not None


def _is_reading(header: Header) -> bool:
    numbered = bool(header.rest) and header.rest[-1].isdigit()
    return (
        numbered and header.rest[:-1] in _READING_LETTERS and header.kinds <= {"reading", *_PLAIN}
    )


def _is_product(header: Header, timed: bool) -> bool:
    """As in "Model X" or "Time B". A bare code counts only where no column is the time."""
    if not header.kinds <= {"product", *_PLAIN}:
        return False
    if "product" in header.kinds:
        return bool(header.rest) and (
            not timed or bool(header.kinds & set(TIMES)) or bool(header.unit)
        )
    name = product_name(header.text)
    # Two letters, as in "NT" and "ST", are more often kinds of time.
    numbered = any(map(str.isdigit, name)) and (name.isupper() or contents.is_code(name))
    coded = numbered or (len(name) == 1 and name.isascii())
    return (
        coded
        and not header.is_known
        and not _is_reading(header)
        and (header.role in TIMES or not timed)
    )


def _choose_total(columns: Columns) -> None:
    """A total is the task's time where it adds up kinds of work, or counts repetitions."""
    table, figures = columns.table, _figures(columns)
    if columns.headed("standard") or any(columns[role] for role in TIME_ROLES):
        return
    headers = table.headers
    parts = [each for each in figures if headers[each].category or "part" in headers[each].hints]
    sums = [[*map(sum, zip(*(_values(table, e) for e in parts), strict=True))]] if parts[1:] else []
    sums += [
        [*map(operator.mul, _values(table, time), _values(table, count))]
        for count in figures
        if "frequency" in headers[count].hints and len(set(table.texts(count))) > 1
        for time in figures
        if headers[time].role in TIMES
    ]
    for total in (each for each in figures if headers[each].role == "total"):
        if any(_agree(_values(table, total), each) for each in sums):
            columns.take("time", [total])
            units = {headers[each].unit for each in figures if each != total} - {None}
            columns.unit_hint = units.pop() if len(units) == 1 else None


def _choose_single(columns: Columns) -> None:
    table = columns.table
    if columns["time"]:
        return None
    for role in (*TIMES, "mean"):
        found = [e for e in columns.headed(role) if e in table.filled and not _is_least(columns, e)]
        figures = [each for each in found if contents.holds_times(table, each)]
        if found and (figures or not _figures(columns)):
            return _take_time(columns, figures or found)
    if any(columns[role] for role in TIME_ROLES):
        return None
    loose = [each for each in _figures(columns) if _mentions_time(table.headers[each])]
    if found := loose or columns.headed(*TIMES):
        return _take_time(columns, found)
    found = [e for e in _figures(columns) if e in columns.unknown and not _counts_rows(table, e)]
    if len(found) > 1 and table.header_row and is_sheet_of_times(table):
        return columns.take("products", found)
    if found:
        found += [e for e in _figures(columns) if e not in found and table.headers[e].category]
    else:
        found = [each for each in _figures(columns) if _is_own_takt(table, each)]
    return _take_time(columns, found, by_content=True)


def _is_least(columns: Columns, column: int) -> bool:
    headers = columns.table.headers
    twins = (vocabulary.squeeze(each.text) for each in headers if each.role == "max")
    return vocabulary.squeeze(headers[column].text) in (t.replace("max", "min", 1) for t in twins)


def _counts_rows(table: Table, column: int) -> bool:
    values = _values(table, column)
    return len(values) > 3 and values == [values[0] + step for step in range(len(values))]


def _is_own_takt(table: Table, column: int) -> bool:
    """A "takt time" that differs from task to task is none."""
    header = table.headers[column]
    return header.kinds >= {"summary", "time"} and len(set(table.texts(column))) > 2


def _mentions_time(header: Header) -> bool:
    return header.role in (*TIMES, "mean", "reading") or (
        header.role == "total" and bool(header.kinds & set(TIMES))
    )


def is_sheet_of_times(table: Table) -> bool:
    return read_header(table.sheet.name or "").role in TIMES


def _take_time(columns: Columns, found: Sequence[int], by_content: bool = False) -> None:
    """The same time may stand in two units. The smaller unit has lost less to rounding."""
    table = columns.table
    _refuse_halves(table, found)
    found = sorted(found, key=lambda each: _scale(table, each))
    if not all(_agree(_seconds(table, found[0]), _seconds(table, each)) for each in found[1:]):
        raise columns.rivalry("time", sorted(found), _OR_SEVERAL)
    columns.take("time", found[:1], by_content)


def _refuse_halves(table: Table, times: Sequence[int]) -> None:
    """A long list may be printed in two halves, side by side."""
    texts = [header.text for header in table.headers]
    for one, other in pairwise(times):
        again = [e for e in range(one) if texts[e] == texts[e + other - one]]
        if texts[one] == texts[other] and any(table.headers[e].role in LABELS for e in again):
            cause = "The headers repeat, as if two tables stood side by side."
            raise table.error(cause, "Move the right one below the left one.")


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
        same = _agree(_values(table, time), means)
        columns.roles.pop("time" if same else "readings")
        if same:
            columns.unit_hint = table.headers[time].unit


def _scale(table: Table, column: int) -> float:
    return float(SCALES.get(table.headers[column].unit or "s", 1))


def _seconds(table: Table, column: int) -> list[float]:
    scale = _scale(table, column)
    return [value * scale for value in _values(table, column)]


def _values(table: Table, column: int) -> list[float]:
    return [rough_value(row.cells[column]) or 0 for row in table.rows]


def _agree(some: Sequence[float], others: Sequence[float]) -> bool:
    gap = sum(abs(one - other) for one, other in zip(some, others, strict=True))
    return gap <= _ROUNDING * math.fsum(some)
