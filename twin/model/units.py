"""Units of time, and the exact integer ticks that solvers count in."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

Unit = Literal["s", "min", "h", "tmu"]

SECONDS: dict[Unit, Fraction] = {
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
    "tmu": Fraction(36, 1000),
}


def format_number(value: Fraction | float, digits: int = 6) -> str:
    """At most `digits` significant digits after rounding, with no exponent or trailing zeros."""
    number = float(value)
    if number == 0 or not math.isfinite(number):
        return f"{number + 0.0:g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(number))))
    text = f"{number:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def format_time(value: Fraction | float, unit: Unit, digits: int = 6) -> str:
    return f"{format_number(value, digits)} {unit}"


@dataclass(frozen=True)
class Grid:
    """A tick length in which a set of constants are all whole numbers."""

    tick: Fraction

    @classmethod
    def fitting(cls, constants: Iterable[Fraction]) -> "Grid":
        """The coarsest such grid, which keeps a solver's numbers small."""
        values = set(constants)
        numerator = math.gcd(*(value.numerator for value in values))
        denominator = math.lcm(*(value.denominator for value in values))
        return cls(Fraction(numerator or 1, denominator))

    def ticks(self, time: Fraction) -> int:
        """Exact for the constants that were fitted; any other time is rounded down."""
        return time // self.tick

    def time(self, ticks: int | Fraction) -> Fraction:
        return ticks * self.tick
