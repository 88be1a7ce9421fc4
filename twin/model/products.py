"""Several products on one line."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal


@dataclass(frozen=True)
class Mix:
    """`shares` are positive and sum to 1. A given `sequence` names products, and repeats.

    On the `mean`, a station must keep the takt over the mix; on the `peak`, for every product.
    """

    products: tuple[str, ...]
    shares: tuple[Fraction, ...]
    basis: Literal["mean", "peak"] = "mean"
    sequence: Literal["level", "random"] | tuple[str, ...] = "level"

    def mean(self, times: Sequence[Fraction]) -> Fraction:
        return sum((s * time for s, time in zip(self.shares, times, strict=True)), Fraction(0))

    def load(self, times: Sequence[Fraction]) -> Fraction:
        """The figure that is held against the takt, from a time for each product."""
        return self.mean(times) if self.basis == "mean" else max(times)
