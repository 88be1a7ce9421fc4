"""Random times: one seed, and a stream of its own for each source of chance."""

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, count, repeat
from typing import NamedTuple, assert_never

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from twin.model.times import (
    Empirical,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Normal,
    Range,
    Time,
    Triangular,
    is_bounded,
)
from twin.model.units import Grid

Block = NDArray[np.float64]
Key = tuple[str | int, ...]

BLOCK = 256

SUBTICKS = 2**128
"""Per tick. So fine that a drawn float is a whole number of them, and needs no rounding."""


class Law(NamedTuple):
    """A time as `offset + scale * variate`. A scale of 0 leaves nothing to chance."""

    offset: Fraction
    scale: Fraction = Fraction(0)
    variates: Callable[[Generator, int], Block] = Generator.random


def law(time: Time, as_checked: bool) -> Law:
    if as_checked and not is_bounded(time):
        return Law(time.mean)
    match time:
        case Range(low, high):
            return Law(low, high - low)
        case Triangular(low, mode, high) if low < high:
            peak = float((mode - low) / (high - low))
            return Law(low, high - low, lambda rng, size: rng.triangular(0, peak, 1, size))
        case Exponential(mean):
            return Law(Fraction(0), mean, Generator.standard_exponential)
        case Lognormal(mean, sd) if mean and sd:
            sigma = math.sqrt(math.log1p((sd / mean) ** 2))
            return Law(
                Fraction(0), mean, lambda rng, size: rng.lognormal(-(sigma**2) / 2, sigma, size)
            )
        case Gamma(mean, sd) if mean and sd:
            shape = float((mean / sd) ** 2)
            return Law(Fraction(0), mean, lambda rng, size: rng.gamma(shape, 1 / shape, size))
        case Normal(mean, sd) if mean and sd:
            spread = float(sd / mean)
            return Law(Fraction(0), mean, lambda rng, size: rng.normal(1, spread, size).clip(0, 2))
        case Empirical(values) if time.min < time.max:
            return _one_of(values)
        case Fixed() | Triangular() | Lognormal() | Gamma() | Normal() | Empirical():
            return Law(time.mean)
    assert_never(time)


def _one_of(values: tuple[Fraction, ...]) -> Law:
    """The variates are whole numbers, so that the values stay exact and can tie."""
    grid = Grid.fitting(values)
    ticks = np.array([grid.ticks(value) for value in values], dtype=float)
    return Law(
        Fraction(0), grid.tick, lambda rng, size: ticks[(rng.random(size) * len(ticks)).astype(int)]
    )


def fitting_grid(times: Iterable[Time], as_checked: bool) -> Grid:
    laws = (law(time, as_checked) for time in times)
    return Grid.fitting(constant for each in laws for constant in (each.offset, each.scale))


def one_by_one(draw: Callable[[int], Block]) -> Iterator[float]:
    """Endless single values, drawn in blocks because a call of numpy is dear."""
    return chain.from_iterable(draw(BLOCK).tolist() for _ in count())


@dataclass(frozen=True)
class Chance:
    """One replication's random numbers. A stream depends on its key, and on no other stream."""

    seed: int
    replication: int
    grid: Grid
    as_checked: bool
    scope: Key = ()

    def within(self, *scope: str | int) -> "Chance":
        """Other streams for the same keys."""
        return replace(self, scope=(*self.scope, *scope))

    def generator(self, key: Key) -> Generator:
        name = ascii((int(self.seed), self.replication, (*key, *self.scope))).encode("ascii")
        return np.random.default_rng(int.from_bytes(hashlib.sha256(name).digest()))

    def ticks(self, time: Time, key: Key) -> Callable[[int], Block]:
        """A function that draws the stream's next so many lengths."""
        offset, scale, variates = law(time, self.as_checked)
        rng = self.generator(key)
        shift, factor = float(offset / self.grid.tick), float(scale / self.grid.tick)
        return lambda size: shift + factor * variates(rng, size)

    def subticks(self, time: Time, key: Key) -> Iterator[int]:
        """The same lengths as integers, whose sums, unlike those of floats, ignore the order."""
        offset, scale, variates = law(time, self.as_checked)
        shift, factor = self.grid.ticks(offset) * SUBTICKS, self.grid.ticks(scale)
        if not factor:
            return repeat(shift)
        rng = self.generator(key)
        scaled = one_by_one(lambda size: variates(rng, size) * float(SUBTICKS))
        return (shift + factor * int(variate) for variate in scaled)
