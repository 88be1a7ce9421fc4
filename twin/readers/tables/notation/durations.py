"""A table's times and numbers, in the ways that people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, time, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from twin.model.units import SECONDS, Unit
from twin.readers import limits, vocabulary
from twin.readers.faults import FaultError, quote
from twin.readers.numbers import SCALES, Numbers, number_text
from twin.readers.sheets import Cell, cell_text

CLOCKS = ("mm:ss", "h:mm", "h:mm:ss")

_DIGITS = r"[-+−]?(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*(?:[eE][-+]?\d{1,9})?)"
_AMOUNT = re.compile(rf"""({_DIGITS})\s*([^\W\d_]+\.?|''|["'])?\s*""")
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:[.,]\d{1,9})?)")
# So a spreadsheet in the United States saves a short time as text.
_AFTER_MIDNIGHT = re.compile(r"12:(\d\d:\d\d)\s?AM", re.IGNORECASE)
_MARKS = {"'": "min", '"': "s", "''": "s"}
_PRIMES = str.maketrans({"\u2032": "'", "\u2019": "'", "\u2033": '"', "\u201d": '"'})
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
# Below this, a column of whole minutes is more likely true than typed as minutes and seconds.
_DOUBTFUL_CLOCK = 600


class _Amount(NamedTuple):
    digits: str
    unit: str | None


class _Clock(NamedTuple):
    """One that is not `complete` has two parts, and is counted here as minutes and seconds."""

    seconds: Fraction
    complete: bool


def is_duration(cell: Cell) -> bool:
    return _parse(cell) is not None


def rough_value(cell: Cell) -> float | None:
    """Good enough to tell columns and rows apart."""
    parsed = _parse(cell)
    if isinstance(parsed, _Clock):
        return float(parsed.seconds)
    try:
        return float(parsed[0].digits.replace(",", ".")) if parsed else None
    except ValueError:
        return None


def units_in(cells: Iterable[Cell]) -> set[str | None]:
    """None stands for a bare number, and "clock" for a time like 1:30."""
    units: set[str | None] = set()
    for parsed in filter(None, map(_parse, cells)):
        units |= {"clock"} if isinstance(parsed, _Clock) else {part.unit for part in parsed}
    return units


class Durations:
    """Turns cells into a document's text. It sees them all first, to learn how they are written."""

    def __init__(self, cells: Sequence[Cell], unit: Unit, separator: str | None) -> None:
        self._unit = unit
        typed = [_parse(cell) for cell in cells if isinstance(cell, str)]
        digits = {part.digits for each in typed if isinstance(each, tuple) for part in _all(each)}
        marks = {_decimal_mark(each) for each in digits if not _THOUSANDS.fullmatch(each)} - {None}
        self._marks = marks or (set() if separator == ";" else {"."})
        grouped = (_GROUPED.fullmatch(each) for each in digits if not _THOUSANDS.fullmatch(each))
        self._groups = {match[2] for match in grouped if match} - self._marks
        clocks = [each for each in map(_parse, cells) if isinstance(each, _Clock)]
        self._time_cells = any(isinstance(cell, time | timedelta) for cell in cells)
        self._whole_minutes = all(
            each.complete and not each.seconds % 60 for each in clocks
        ) and any(each.seconds >= _DOUBTFUL_CLOCK for each in clocks)

    @property
    def decimal_commas(self) -> bool:
        return "," in self._marks

    def time(self, cell: Cell, bare: str | None) -> str:
        """`bare` is the unit of a number without one, or how to read a clock."""
        parsed = _parse(cell)
        if parsed is None:
            raise _unreadable(cell)
        if isinstance(parsed, _Clock):
            return self._text(number_text(self._seconds(parsed, bare)), "s")
        parts = [(self._digits(part.digits, cell), part.unit or bare) for part in parsed]
        digits, unit = parts[0]
        if (unit in CLOCKS or (self._time_cells and unit is None)) and Numbers().number(digits):
            cause = f"{quote(cell_text(cell))} is a bare number among clock times."
            raise FaultError(cause, "Give it a unit, as in 45 s.")
        if len(parts) == 1 and unit not in SCALES.keys() - SECONDS.keys():
            return self._text(digits, unit if unit in SECONDS else None)
        seconds = sum(Numbers().number(digits) * SCALES[unit or "s"] for digits, unit in parts)
        return self._text(number_text(Fraction(seconds)), "s")

    def number(self, cell: Cell) -> str:
        parsed = _parse(cell)
        if parsed is None or isinstance(parsed, _Clock) or parsed[0].unit:
            raise _unreadable(cell)
        return self._digits(parsed[0].digits, cell)

    def _text(self, digits: str, unit: str | None) -> str:
        return digits if unit in (None, self._unit) else f"{digits} {unit}"

    def _digits(self, digits: str, cell: Cell) -> str:
        if isinstance(cell, str):
            digits = self._with_point(digits.replace(" ", "").replace("'", ""))
        Numbers().number(digits)
        return digits

    def _with_point(self, digits: str) -> str:
        if _THOUSANDS.fullmatch(digits) and digits[-4] not in self._groups:
            if self._marks != {digits[-4]}:
                raise FaultError(
                    f"The {digits[-4]!r} in {quote(digits)} may mark decimals or thousands.",
                    f"Write {digits}0 for the one, or {digits[:-4] + digits[-3:]} for the other.",
                )
        elif grouped := _GROUPED.fullmatch(digits):
            return grouped[1].replace(grouped[2], "") + (f".{grouped[3]}" if grouped[3] else "")
        return digits.replace(",", ".")

    def _seconds(self, clock: _Clock, form: str | None) -> Fraction:
        if not clock.complete:
            return clock.seconds * (60 if form in ("h:mm", "h") else 1)
        if not self._whole_minutes or form in ("h:mm", "h:mm:ss"):
            return clock.seconds
        if form == "mm:ss":
            return clock.seconds / 60
        raise FaultError(
            "No time has any seconds: a spreadsheet takes a typed 1:30 for hours and minutes.",
            "Give --unit mm:ss if minutes and seconds were meant, or else --unit h:mm.",
        )


def _all(parsed: "tuple[_Amount, ...] | _Clock") -> tuple[_Amount, ...]:
    return () if isinstance(parsed, _Clock) else parsed


def _decimal_mark(digits: str) -> str | None:
    grouped = _GROUPED.fullmatch(digits)
    if grouped and not grouped[3]:
        return "." if grouped[2] == "," else ","
    return next((mark for mark in reversed(digits) if mark in ".,"), None)


def _parse(cell: Cell) -> tuple[_Amount, ...] | _Clock | None:
    if isinstance(cell, str):
        return _parse_text(cell) if len(cell) <= limits.NUMBER_LENGTH else None
    if isinstance(cell, time):
        cell = timedelta(0, cell.second, cell.microsecond, 0, cell.minute, cell.hour)
    if isinstance(cell, timedelta):
        return _Clock(Fraction(round(cell.total_seconds() * 1000), 1000), True)
    return None if isinstance(cell, bool | date) else (_Amount(cell_text(cell), None),)


@lru_cache(maxsize=limits.REMEMBERED_CELLS)
def _parse_text(cell: str) -> tuple[_Amount, ...] | _Clock | None:
    text = unicodedata.normalize("NFKC", cell.translate(_PRIMES))
    if midnight := _AFTER_MIDNIGHT.fullmatch(text):
        text = f"0:{midnight[1]}"
    if clock := _CLOCK.fullmatch(text):
        minutes = 60 * int(clock[1] or 0) + int(clock[2])
        return _Clock(60 * minutes + Fraction(clock[3].replace(",", ".")), clock[1] is not None)
    amounts, start = [], 0
    while start < len(text) and (match := _AMOUNT.match(text, start)):
        unit = match[2] and (_MARKS.get(match[2]) or vocabulary.meaning("units", match[2]))
        if match[2] and unit not in SCALES:
            return None
        amounts.append(_Amount(match[1], unit))
        start = match.end()
    whole = start == len(text) and (len(amounts) == 1 or all(each.unit for each in amounts))
    return tuple(amounts) if amounts and whole else None


def _unreadable(cell: Cell) -> FaultError:
    text = cell_text(cell)
    if not text:
        return FaultError("It is missing.", "Fill it in, or delete the row.")
    if isinstance(cell, date):
        return FaultError(f"The spreadsheet made it the date {text}.", "Retype it as a number.")
    if text.startswith("#"):
        return broken_formula(text)
    return FaultError(f"{quote(text)} is not a number.", "Write it like 12.5, 0.2 min or 1:30.")


def broken_formula(text: str) -> FaultError:
    cause = f"The cell's formula has no result: {quote(text)}."
    return FaultError(cause, "Open the file in a spreadsheet, mend the formula, and save it.")
