"""How long something takes. Every constant is an exact fraction of the scenario's unit."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Fixed:
    value: Fraction

    @property
    def mean(self) -> Fraction:
        return self.value


@dataclass(frozen=True)
class Range:
    """Any length between the two; simulated as uniform."""

    min: Fraction
    max: Fraction

    @property
    def mean(self) -> Fraction:
        return (self.min + self.max) / 2


@dataclass(frozen=True)
class Triangular:
    min: Fraction
    mode: Fraction
    max: Fraction

    @property
    def mean(self) -> Fraction:
        return (self.min + self.mode + self.max) / 3


@dataclass(frozen=True)
class Exponential:
    mean: Fraction


@dataclass(frozen=True)
class Lognormal:
    """`mean` and `sd` are those of the time itself, not of its logarithm."""

    mean: Fraction
    sd: Fraction


Time = Fixed | Range | Triangular | Exponential | Lognormal


def is_bounded(time: Time) -> bool:
    return isinstance(time, Fixed | Range | Triangular)


def span(time: Time) -> tuple[Fraction, Fraction]:
    """The shortest and longest length that phase 2 assumes. An unbounded time is its mean."""
    if isinstance(time, Range | Triangular):
        return time.min, time.max
    return time.mean, time.mean
