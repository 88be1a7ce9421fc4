"""How long something takes. Every constant is an exact fraction of the scenario's unit."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property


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


@dataclass(frozen=True)
class Gamma:
    mean: Fraction
    sd: Fraction


@dataclass(frozen=True)
class Normal:
    """Cut off at 0 and, so that the mean stays true, at twice the mean."""

    mean: Fraction
    sd: Fraction


@dataclass(frozen=True)
class Empirical:
    """One of the observed values, each as likely as any other."""

    values: tuple[Fraction, ...]

    @cached_property
    def mean(self) -> Fraction:
        return sum(self.values, Fraction(0)) / len(self.values)

    @cached_property
    def min(self) -> Fraction:
        return min(self.values)

    @cached_property
    def max(self) -> Fraction:
        return max(self.values)


Time = Fixed | Range | Triangular | Empirical | Exponential | Lognormal | Gamma | Normal


def is_bounded(time: Time) -> bool:
    return isinstance(time, Fixed | Range | Triangular | Empirical)


def span(time: Time) -> tuple[Fraction, Fraction]:
    """The shortest and longest length that phase 2 assumes. An unbounded time is its mean."""
    if isinstance(time, Range | Triangular | Empirical):
        return time.min, time.max
    return time.mean, time.mean
