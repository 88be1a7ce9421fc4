"""A log's time stamps as seconds on one clock."""

import math
from collections.abc import Collection, Iterator
from datetime import UTC, datetime, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from twin.model.logs import LogOptions
from twin.model.units import SECONDS, Unit
from twin.readers.faults import FaultError, quote, require_known
from twin.readers.logs.bare_numbers import bare_numbers
from twin.readers.logs.dates import is_clock, is_day_first, parse_date
from twin.readers.numbers import UNITS

UNIT_SECONDS = {word: float(SECONDS[unit]) for word, unit in UNITS.items()} | {
    "ms": 0.001,
    "d": 86400.0,
}

_UNIX_SECONDS, _UNIX_MILLISECONDS = 1e9, 1e12
_ANY_DAY = "2000-01-03"
_NEARLY_A_DAY = 23 * 3600
_SUNDAY, _DAWN = 6, 4
# The days, by month, whose Sunday changes the clocks in Europe, North America or Australia.
_CHANGE_DAYS = {
    3: (*range(8, 15), *range(25, 32)),
    4: range(1, 8),
    10: (*range(1, 8), *range(25, 32)),
    11: range(1, 8),
}


class Stamps:
    """`seconds` has every text that could be read. The form that most have decides.

    Numbers that all happen to be round were still stamped in steps of at most `coarsest`.
    """

    def __init__(self, texts: Collection[str], options: LogOptions, unit: str | None, own: Unit):
        self.notes: list[str] = []
        self.coarsest = math.inf
        self._changing: set[str] = set()
        self._zone = _time_zone(options.time_zone)
        numbers = bare_numbers(texts)
        clocks = [text for text in texts if is_clock(text)]
        if 2 * len(numbers) > len(texts):
            self.seconds = self._numbers(numbers, options.unit or unit, own)
        elif 2 * len(clocks) > len(texts):
            self.seconds = self._clocks(clocks)
        else:
            order = options.date_order
            day_first = order == "dmy" if order else is_day_first(texts)
            dates = {text: date for text in texts if (date := parse_date(text, day_first))}
            self.seconds = dict(self._dates(dates))

    def fault(self, text: str) -> str | None:
        if text in self.seconds:
            return None
        if text in self._changing:
            return "the time is in the hour that daylight saving repeats or skips"
        return "a time cannot be read" if text else "a time is missing"

    def _numbers(self, values: dict[str, float], unit: str | None, own: Unit) -> dict[str, float]:
        middle = sorted(values.values())[len(values) // 2]
        if unit is None and middle >= _UNIX_SECONDS:
            unit = "ms" if middle >= _UNIX_MILLISECONDS else "s"
            self.notes.append(f"The log's numbers were read as Unix time in {unit}.")
        require_known("unit of the log", unit or own, UNIT_SECONDS)
        self.coarsest = max(1.0, UNIT_SECONDS[unit or own])
        return {text: value * UNIT_SECONDS[unit or own] for text, value in values.items()}

    def _clocks(self, texts: list[str]) -> dict[str, float]:
        dates = {text: date for text in texts if (date := parse_date(f"{_ANY_DAY} {text}", True))}
        seconds = dict(self._dates(dates))
        if max(seconds.values(), default=0) - min(seconds.values(), default=0) > _NEARLY_A_DAY:
            raise FaultError(
                "The times have no dates, and seem to pass midnight.",
                "Add a column of dates, and name it with --log-column date=HEADER.",
            )
        self.notes.append("The log's times have no dates, and were taken to lie in one day.")
        return seconds

    def _dates(self, dates: dict[str, datetime]) -> Iterator[tuple[str, float]]:
        local = {text: date for text, date in dates.items() if date.tzinfo is None}
        if self._zone is None and local:
            self._check_without_zone(local, len(dates))
        for text, date in dates.items():
            zoned = date.replace(tzinfo=date.tzinfo or self._zone or UTC)
            if zoned.utcoffset() != zoned.replace(fold=1).utcoffset():
                self._changing.add(text)
            else:
                yield text, zoned.timestamp()

    def _check_without_zone(self, local: dict[str, datetime], count: int) -> None:
        remedy = "Give the plant's zone, as in --time-zone Europe/Berlin."
        if len(local) < count:
            cause = f"Some times have a time zone, but {quote(min(local))} has none."
            raise FaultError(cause, remedy)
        if night := min(filter(_may_change, local.values()), default=None):
            self.notes.append(
                f"The log runs through the night of {night:%Y-%m-%d}, when daylight saving may "
                f"have moved the clock by an hour. Its times were taken as they stand. {remedy}"
            )


def _may_change(date: datetime) -> bool:
    in_week = date.day in _CHANGE_DAYS.get(date.month, ())
    return in_week and date.weekday() == _SUNDAY and date.hour < _DAWN


def _time_zone(name: str | None) -> tzinfo | None:
    try:
        return None if name is None else ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        remedy = "Give a name such as Europe/Berlin, America/Detroit or UTC."
        raise FaultError(f"Unknown time zone {quote(name or '')}.", remedy) from None
