"""The usual spellings of a date with a time of day."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta, timezone

from twin.readers.faults import FaultError, quote
from twin.readers.logs.words import meaning

_WORD = r"[^\W\d_]+"
_FIELD = rf"(\d{{1,4}}|{_WORD})"
_DATE = re.compile(rf"(?:{_WORD},? )??{_FIELD}[-/., 年년]+{_FIELD}[-/., 月월]+(\d{{1,4}})[.日일]?")
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))? ?(?P<half>[AP]M)? ?"
    r"(?P<zone>[A-Z]{1,4})? ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?",
    re.IGNORECASE,
)
_STAMP = re.compile(rf"{_DATE.pattern}[T ,]+{_CLOCK.pattern}", re.IGNORECASE)
_LONGEST = 60
_MONTHS = 12


def is_clock(text: str) -> bool:
    """A time of day without a date."""
    return _CLOCK.fullmatch(text) is not None


def parse_date(text: str, day_first: bool) -> datetime | None:
    if len(text) > _LONGEST or (":" not in text and "T" not in text):
        return None
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        match = _STAMP.fullmatch(text)
    try:
        return match and _assemble(match, day_first)
    except ValueError:
        return None


def is_day_first(texts: Iterable[str]) -> bool:
    """As the dates themselves show. With a single date, the order changes no duration."""
    dates = {}
    for text in texts:
        match = _STAMP.fullmatch(text[:_LONGEST])
        if match and len(match[1]) <= 2 and match[1].isdigit() and match[2].isdigit():
            dates[int(match[1]), int(match[2]), match[3]] = text
    day_first = [text for (one, two, _), text in dates.items() if one > _MONTHS >= two]
    month_first = [text for (one, two, _), text in dates.items() if two > _MONTHS >= one]
    remedy = "Give --date-order dmy or --date-order mdy."
    if day_first and month_first:
        cause = f"{quote(day_first[0])} has the day first, and {quote(month_first[0])} the month."
        raise FaultError(cause, f"Write all dates alike. {remedy}")
    if not day_first and not month_first and len(dates) > 1:
        example = max(dates, key=lambda date: date[0] != date[1])
        raise FaultError(f"In {quote(dates[example])}, the day or the month may be first.", remedy)
    return not month_first


def _assemble(match: re.Match[str], day_first: bool) -> datetime:
    first, second, third = match[1], match[2], match[3]
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif not second.isdigit() or (first.isdigit() and day_first):
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    minute = datetime(
        int(year) + 2000 * (len(year) <= 2),
        int(meaning("months", month) or month),
        int(day),
        hour,
        int(match["minute"]),
        tzinfo=_zone(match),
    )
    return minute + timedelta(seconds=float((match["second"] or "0").replace(",", ".")))


def _zone(match: re.Match[str]) -> timezone | None:
    if match["sign"]:
        offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
        return timezone(-offset if match["sign"] == "-" else offset)
    if match["zone"]:
        return timezone(timedelta(hours=int(meaning("zones", match["zone"]) or match["zone"])))
    return None
