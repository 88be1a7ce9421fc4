"""Means with their errors, and whether two of them differ."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc, ndtr, stdtr, stdtrit

from twin.model.flow import Estimate

Values = NDArray[np.float64]
Flags = NDArray[np.bool_]

SIGNIFICANCE = 0.02
"""The chance that any station at all is found to differ, on a line that runs as modelled."""

_BATCHES = 20
_SYMMETRIC = 1e-3


class Measured(NamedTuple):
    """`error` is the standard error as a share of the mean, with its degrees of `freedom`."""

    mean: float
    error: float
    freedom: float

    @property
    def estimate(self) -> Estimate:
        """The 95 % interval, taken on the logarithm, since times are skewed and never negative."""
        reach = math.exp(min(float(stdtrit(self.freedom, 0.975)) * self.error, 50))
        return Estimate(self.mean, self.mean / reach, self.mean * reach)

    def p_value(self, other: float, other_error: float) -> float:
        if not (self.mean and other):
            return float(self.mean == other)
        error = max(math.hypot(self.error, other_error), 1e-9)
        return 2 * float(stdtr(self.freedom, -abs(math.log(self.mean / other)) / error))


def skewed_p_value(deviation: float, skewness: float) -> float:
    """Two-sided, for a deviation in standard errors, from the gamma law of that skewness."""
    if skewness < _SYMMETRIC:
        return 2 * float(ndtr(-abs(deviation)))
    shape = 4 / skewness**2
    below = float(gammainc(shape, max(0.0, shape + deviation * math.sqrt(shape))))
    return 2 * min(below, 1 - below)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted, so that one threshold bounds the chance of any false finding among them."""
    adjusted, largest = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        largest = max(largest, (len(p_values) - rank) * p_values[index])
        adjusted[index] = min(1.0, largest)
    return adjusted


def ratio_of_totals(amounts: Values, lengths: Values) -> Measured:
    """Neighbouring parts depend on each other, so the error comes from batches of them."""
    count = min(_BATCHES, len(amounts) // 2)
    above, below = (
        np.array([batch.sum() for batch in np.array_split(values, count)])
        for values in (amounts, lengths)
    )
    mean = float(above.sum() / below.sum())
    spread = float(np.std(above - mean * below, ddof=1))
    return Measured(mean, spread / (above.mean() or 1) / math.sqrt(count), count - 1)
