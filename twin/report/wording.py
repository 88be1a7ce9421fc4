"""Numbers and names as people read them, the same on the page and in the terminal."""

import math
import re
from collections.abc import Sequence

from twin.model.flow import Estimate
from twin.model.units import SECONDS, Unit, format_number

_LINE_BREAKS = re.compile(r"[\t\n\r\u2028\u2029]+")
# Control codes, lone surrogates, and the marks that turn the direction of later text around.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", _LINE_BREAKS.sub(" ", text))


def lines(text: str) -> list[str]:
    return [line.strip() for line in text.split("\n") if line.strip()]


def quantity(value: float, unit: str) -> str:
    return f"{format_number(value)} {unit}"


def rough(value: float, unit: str) -> str:
    return f"{format_number(value, 3)} {unit}"


def duration(value: float, unit: Unit, digits: int = 4) -> str:
    """For a span as long as a shift, which people think of in hours or minutes."""
    seconds = value * float(SECONDS[unit])
    shown: Unit = "h" if seconds >= 3600 else "min" if seconds >= 120 else unit
    return f"{format_number(seconds / float(SECONDS[shown]), digits)} {shown}"


def difference(value: float, unit: str) -> str:
    sign = "+" if value > 0 else "−" if value < 0 else ""
    return f"{sign}{format_number(abs(value), 3)} {unit}"


def rounded(value: float, unit: str = "") -> str:
    """To four digits, zeros included, as `change` gives the steps between such values."""
    return f"{value:.{_places(value)}f} {unit}".rstrip() if math.isfinite(value) else "–"


def change(value: float, total: float) -> str:
    if not math.isfinite(value):
        return "–"
    text = f"{abs(value):.{_places(total)}f}"
    return text if not float(text) else f"{'+' if value > 0 else '−'}{text}"


def _places(value: float) -> int:
    return max(0, 3 - math.floor(math.log10(abs(value) or 1)))


def span(low: float, high: float, unit: str) -> str:
    if format_number(low) == format_number(high):
        return quantity(high, unit)
    return f"{format_number(low)} to {quantity(high, unit)}"


def percent(share: float) -> str:
    """Rounding never turns "rarely" into "never", nor "nearly always" into "always"."""
    if 1e-9 < share < 0.0005:
        return "< 0.1 %"
    if 1e-9 < 1 - share <= 0.0005:
        return "> 99.9 %"
    return f"{round(share * 100, 1) + 0.0:g} %"


def whole_percent(share: float) -> str:
    return percent(round(share, 2) if 0.01 <= share < 0.995 else share)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def copies(number: int) -> str:
    return f" ×{number}" if number > 1 else ""


def shorten(text: str, length: int = 40) -> str:
    return text if len(text) <= length else text[: length - 3].rstrip() + "..."


def listing(names: Sequence[str], limit: int = 3) -> str:
    shown = [shorten(name) for name in names]
    if len(names) > limit + 1:
        del shown[limit:]
        shown.append(f"{len(names) - limit} more")
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def mean(estimate: Estimate, unit: str) -> str:
    """The mean, to no more digits than its interval supports."""
    if not has_spread(estimate):
        exact = format_number(estimate.mean, 5) == format_number(estimate.mean, 9)
        return f"{format_number(estimate.mean, 5 if exact else 4)} {unit}"
    return f"{estimate.mean:.{_decimals(estimate)}f} {unit}"


def interval(estimate: Estimate) -> str:
    """The 95 % interval, rounded outwards."""
    if not math.isfinite(estimate.high - estimate.low):
        return "no interval"
    if not has_spread(estimate):
        return "no spread"
    decimals = _decimals(estimate)
    low = math.floor(round(estimate.low * 10**decimals, 6)) / 10**decimals
    high = math.ceil(round(estimate.high * 10**decimals, 6)) / 10**decimals
    return f"{low:.{decimals}f} to {high:.{decimals}f}"


def has_spread(estimate: Estimate) -> bool:
    return abs(estimate.mean) * 1e-9 < estimate.high - estimate.low < math.inf


def _decimals(estimate: Estimate) -> int:
    """Down to the first digit of the half-width, and to three or four digits in all."""
    half_width = (estimate.high - estimate.low) / 2
    first = math.floor(math.log10(abs(estimate.mean) or half_width))
    digits = min(4, max(3, first - math.floor(math.log10(half_width)) + 1))
    return max(0, digits - 1 - first)
