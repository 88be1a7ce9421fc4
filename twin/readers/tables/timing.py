"""The unit of a table, and each row's time as a scenario file would have it."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import Any

from twin.model.units import SECONDS, Unit
from twin.readers import vocabulary
from twin.readers.faults import FaultError, quote
from twin.readers.numbers import SCALES
from twin.readers.sheets import Cell, Row, cell_text
from twin.readers.tables.columns.choices import Columns
from twin.readers.tables.columns.times import TIME_ROLES, product_column, product_name
from twin.readers.tables.notation.durations import (
    CLOCKS,
    Durations,
    is_duration,
    rough_value,
    units_in,
)
from twin.readers.tables.notation.headers import read_header
from twin.readers.tables.notation.nested import nested_value
from twin.readers.tables.notation.references import is_none
from twin.readers.tables.unit_hints import has_unknown_unit, unit_in_remarks

_USABLE = (*SCALES, *CLOCKS)
_UNIT_OPTION = f"Give --unit with one of {', '.join(_USABLE)}."
_UNIT_OR_CELLS = f"{_UNIT_OPTION} Or write each time like 1:30 or 45 s."
_TWO_UNITS = re.compile(r"\b(mm\.ss|min\w*[.,/]se[ckg])", re.IGNORECASE)
_FEWEST_RUNNING = 5
# No line's longest task takes a fiftieth of a second, but many take that much of a day.
_DAY_FRACTION = 0.02


class Timing:
    """`unit` is the document's. `outer` is that of a scenario or settings sheet, if any."""

    def __init__(
        self,
        columns: Columns,
        option: str | None,
        outer: Unit | None,
        listed: Collection[str],
        remarks: Sequence[Row],
    ) -> None:
        self._columns, table = columns, columns.table
        self._timed = [each for role in TIME_ROLES for each in columns[role]]
        self._option = None if option is None else self._given_unit(option)
        cells = [cell for e in self._timed + columns["sd"] for cell in self._cells(e, table.rows)]
        self._own_units = units_in(cells)
        self._source, self._outer = "", outer
        self.stated = self._option or self._stated_unit(remarks)
        only = self._own_units if len(self._own_units) == 1 else ()
        usual = [unit for unit in SECONDS if unit in only] or [
            u for u in SECONDS if u == self.stated
        ]
        self.unit: Unit = outer or next(iter(usual), "s")
        self.durations = Durations(cells, self.unit, table.sheet.separator)
        headers = {each: table.headers[each].text for each in columns["products"]}
        self.products = {
            e: product_column(h, listed) or product_name(h) for e, h in headers.items()
        }
        self._refuse_running_clock()
        if self._own_units == {"clock"} and columns["time"] and "time" not in columns.given:
            self._refuse_stamps(columns["time"][0])
        if self._own_units == {None} and not (self.stated or outer or columns["unit"]):
            self._refuse_day_fractions(cells)

    def entry(self, row: Row) -> dict[str, Any]:
        """The key `time` or `times`, or nothing where the row has no time."""
        times = {
            name: self._time(row, column)
            for column, name in self.products.items()
            if _is_filled(row.cells[column])
        }
        if times:
            return {"times": times}
        time = self._readings(row) or self._range(row) or self._single(row)
        return {"time": time} if time else {}

    @property
    def note(self) -> str:
        if self._columns["unit"]:
            said = "Times are in the units beside them"
        elif None not in self._own_units and self._own_units:
            said = "Times are clock times" if self._own_units == {"clock"} else "Times carry units"
        elif self.stated:
            said = f"Times are in {self.stated}" + f", as {self._source} says" * bool(self._source)
        elif self._outer:
            said = f"Times are taken as {self.unit}, the line's unit (--unit changes that)"
        else:
            said = f"No unit is stated, so times are taken as {self.unit} (--unit changes that)"
        said += ", with decimal commas" * self.durations.decimal_commas
        plain = self.stated in (self.unit, None) and self._own_units <= {None}
        return said if plain else f"{said}; results and a bare --cycle-time are in {self.unit}"

    def _single(self, row: Row) -> Any:
        column, spread = self._columns.one("time"), self._columns.one("sd")
        if column is None or row.cells[column] == "":
            return None
        mean = self._time(row, column)
        if spread is None or not _is_filled(row.cells[spread]):
            return mean
        sd = self._time(row, spread)
        return {"distribution": "lognormal", "mean": mean, "sd": sd} if rough_value(sd) else mean

    def _range(self, row: Row) -> dict[str, str]:
        ends = {end: column for end in ("min", "max") for column in self._columns[end]}
        return {end: self._time(row, column) for end, column in ends.items()}

    def _readings(self, row: Row) -> dict[str, Any]:
        values = [
            self.durations.time(cell, self._bare(row, column))
            for column in self._columns["readings"]
            for cell in self._cells(column, [row])
            if _is_filled(cell)
        ]
        return {"distribution": "empirical", "values": values} if values else {}

    def _time(self, row: Row, column: int) -> Any:
        cell = row.cells[column]
        if isinstance(cell, str) and cell.startswith("{"):
            if self._bare(row, column) not in (None, self.unit):
                raise FaultError("It is in braces, and in another unit.", f"Use {self.unit}.")
            return nested_value(cell)
        return self.durations.time(cell, self._bare(row, column))

    def _cells(self, column: int, rows: Sequence[Row]) -> Iterator[Cell]:
        """One cell may list all of a task's readings."""
        for cell in (row.cells[column] for row in rows):
            if isinstance(cell, str) and self._columns["readings"] == [column]:
                yield from re.split(r"\s*[;|/]\s*|,?\s+(?=\d)|,(?=\d+,)|(?<=\.\d),", cell)
            else:
                yield cell

    def _bare(self, row: Row, column: int) -> str | None:
        beside = self._columns.one("unit")
        if beside is not None and row.text(beside) and not self._option:
            unit = vocabulary.meaning("units", row.text(beside))
            if unit not in SCALES:
                raise FaultError(f"Unknown unit {quote(row.text(beside))}.", "Write s, min or h.")
            return unit
        return self._option or self._header_unit(column) or self.stated

    def _header_unit(self, column: int) -> str | None:
        header = self._columns.table.headers[column]
        if column in self._columns["min"]:
            header = read_header(re.sub("min", "max", header.text, count=1, flags=re.IGNORECASE))
        return None if header.text.startswith("time: ") else header.unit

    def _stated_unit(self, remarks: Sequence[Row]) -> str | None:
        table, bare = self._columns.table, None in self._own_units
        stated = (*map(self._header_unit, self._timed), self._columns.unit_hint)
        unit = next(filter(None, stated), None)
        if unit is None:
            unit, self._source = unit_in_remarks(table, self._timed[0], remarks)
        for column in self._timed:
            own, header = self._header_unit(column), table.headers[column]
            doubted = bare and not unit and self._columns["time"] and not self._columns["unit"]
            if (
                (own and (own not in _USABLE or {"100", "1000", "01", "001"} & set(header.rest)))
                or "batch" in header.hints
                or (bare and _TWO_UNITS.search(header.text))
                or (doubted and has_unknown_unit(header))
            ):
                raise table.error(f"The unit in {table.label(column)} is unclear.", _UNIT_OR_CELLS)
        return unit

    def _given_unit(self, option: str) -> str:
        text = option.strip().casefold()
        unit = text if text in CLOCKS else read_header(f"time ({text})").unit
        if unit is None or unit not in _USABLE:
            place = self._columns.table.sheet.place()
            raise place.error(f"Unknown unit {quote(option)}.", _UNIT_OPTION)
        return unit

    def _refuse_stamps(self, column: int) -> None:
        values = [rough_value(row.cells[column]) or 0 for row in self._columns.table.rows]
        if len(values) > _FEWEST_RUNNING and all(one < other for one, other in pairwise(values)):
            raise self._columns.table.error(
                "The times only ever rise, as on a clock that keeps running.",
                "Enter each task's own duration, or confirm them with --column time=HEADER.",
            )

    def _refuse_day_fractions(self, cells: Sequence[Cell]) -> None:
        if 0 < max(rough_value(cell) or 0 for cell in cells) < _DAY_FRACTION:
            raise self._columns.table.error(
                "The times are tiny and have no unit, like time cells that lost their format.",
                "Format them as times again, or give --unit.",
            )

    def _refuse_running_clock(self) -> None:
        """A watch that is never reset shows sums, which rise from column to column."""
        table, readings = self._columns.table, self._columns["readings"]
        values = [rough_value(row.cells[each]) or 0 for each in readings for row in table.rows]
        rising = all(one < other for one, other in pairwise(values))
        if len(readings) > 1 and len(values) >= _FEWEST_RUNNING and len(table.rows) > 1 and rising:
            raise table.error(
                "The readings only ever rise, as on a stopwatch that keeps running.",
                "Enter the difference between each reading and the one before.",
            )


def _is_filled(cell: Cell) -> bool:
    return is_duration(cell) or not is_none(cell_text(cell))
