"""Numbers and times, taken exactly from their text."""

import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction

from twin.model.units import SECONDS, Unit, format_number
from twin.readers import limits
from twin.readers.faults import FaultError, located, quote

_SPELLINGS: dict[Unit, str] = {
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "tmu": "tmu tmus",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
SCALES: dict[str, Fraction] = {
    **{str(unit): seconds for unit, seconds in SECONDS.items()},
    "ms": Fraction(1, 1000),
    "cmin": Fraction(60, 100),
    "dmh": Fraction(3600, 10_000),
}
"""The seconds in each unit that a time may carry. Results are given in the first four alone."""

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,9})?"
_QUANTITY = re.compile(rf"({_NUMBER})\s*([^\W\d_]*)")

# Nobody types this many digits, and a float that stands for 1/3 is hardly ever printed with fewer.
_NOISY_DIGITS = 13
_NOISE = Fraction(1, 10**14)
_SIMPLE_DECIMAL = Context(prec=10)
_WRITTEN = Context(prec=30)
_SIMPLE_DENOMINATOR = 10_000
_EXAMPLES = 5


@dataclass
class Numbers:
    """Reads one file's numbers, none of them negative, and remembers those that it changed."""

    unit: Unit = "s"
    recovered: dict[str, Fraction] = field(default_factory=dict)

    def number(self, text: str) -> Fraction:
        digits, suffix = _split(text)
        if suffix:
            raise FaultError(f"{quote(text)} is not a plain number.", "Write it without a unit.")
        return self._value(digits)

    def time(self, text: str) -> Fraction:
        """In `self.unit`, which is also that of a bare number."""
        digits, suffix = _split(text)
        scale = SCALES.get(suffix.casefold() or self.unit) or SECONDS[parse_unit(suffix)]
        return self._value(digits) * scale / SECONDS[self.unit]

    @property
    def notes(self) -> tuple[str, ...]:
        if not self.recovered:
            return ()
        examples = list(self.recovered.items())[:_EXAMPLES]
        changes = ", ".join(f"{text} as {_exact_text(value)}" for text, value in examples)
        more = len(self.recovered) - len(examples)
        rest = f", and {more} more likewise" if more else ""
        return (f"Numbers with a computer's rounding error were read: {changes}{rest}.",)

    def _value(self, digits: str) -> Fraction:
        written = Decimal(digits)
        if not written:
            return Fraction(0)
        _check_size(written, digits)
        value = _without_noise(written)
        if value != Fraction(written) and digits != number_text(value):
            self.recovered[digits] = value
        return value


def parse_time(text: str | float, unit: Unit) -> Fraction:
    """A time such as "50.4" or "7.5 h", in `unit`, which is also that of a bare number."""
    with located(None):
        return Numbers(unit).time(str(text))


def parse_unit(text: str) -> Unit:
    unit = UNITS.get(text.strip().casefold())
    if unit is None:
        raise FaultError(f"Unknown unit {quote(text)}.", f"Use one of {', '.join(SECONDS)}.")
    return unit


def parse_whole(text: str, least: int, most: int) -> int:
    digits, suffix = _split(text)
    value = Decimal(digits)
    if suffix or not least <= value <= most or value != int(value):
        raise FaultError(
            f"{quote(text)} cannot stand here.", f"Give a whole number from {least} to {most:,}."
        )
    return int(value)


def number_text(value: Fraction) -> str:
    """Text that reads back as the value: a decimal, or digits enough to recover a fraction."""
    return f"{_WRITTEN.divide(value.numerator, value.denominator):f}"


def _split(text: str) -> tuple[str, str]:
    """A number's digits, and the word after them."""
    if len(text) > limits.NUMBER_LENGTH:
        raise FaultError(
            f"{quote(text)} is too long for a number.",
            f"Use at most {limits.NUMBER_LENGTH} characters.",
        )
    plain = "".join(map(_narrow, text.strip()))
    match = _QUANTITY.fullmatch(plain)
    if match:
        return match[1], match[2]
    if not plain:
        raise FaultError("A number is missing.", "Fill it in.")
    remedy = "Use a decimal point, and no thousands separator." if "," in plain else ""
    raise FaultError(f"{quote(text)} is not a finite number.", remedy or "Write it like 12 or 0.5.")


def _narrow(character: str) -> str:
    """East Asian keyboards type full-width digits, and word processors a longer minus."""
    if unicodedata.east_asian_width(character) == "F":
        return unicodedata.normalize("NFKC", character)
    return "-" if character == "−" else character


def _check_size(number: Decimal, digits: str) -> None:
    if number < 0:
        raise FaultError(f"{digits} is negative.", "Give 0 or more.")
    if not limits.SMALLEST_EXPONENT <= number.adjusted() < limits.LARGEST_EXPONENT:
        raise FaultError(
            f"{digits} is out of range.",
            f"Give 0, or a number from 1e{limits.SMALLEST_EXPONENT} "
            f"to below 1e{limits.LARGEST_EXPONENT}.",
        )


def _without_noise(written: Decimal) -> Fraction:
    """The short decimal or simple fraction that a printed float stands for, if there is one."""
    exact = Fraction(written)
    if len(written.as_tuple().digits) < _NOISY_DIGITS:
        return exact
    simple = Fraction(_SIMPLE_DECIMAL.plus(written)), exact.limit_denominator(_SIMPLE_DENOMINATOR)
    return next((value for value in simple if abs(value - exact) <= exact * _NOISE), exact)


def _exact_text(value: Fraction) -> str:
    decimal = format_number(value, _SIMPLE_DECIMAL.prec)
    return decimal if Fraction(decimal) == value else str(value)
