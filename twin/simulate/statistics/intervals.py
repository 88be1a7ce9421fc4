"""95 % confidence intervals."""

import math
from fractions import Fraction

import numpy as np

from twin.model.errors import InputError
from twin.model.flow import Estimate
from twin.simulate.chance import Block

_NORMAL_QUANTILE = 1.959964


def half_width(sums: Block, counts: Block) -> float:
    """Student's t for a ratio of totals. With equal counts it is the textbook interval."""
    # scipy is slow to import, and a line that leaves nothing to chance does without.
    from scipy.special import stdtrit

    size = len(sums)
    if size < 2:
        raise too_few_parts()
    residuals = (sums - counts * sums.sum() / counts.sum()) / counts.mean()
    return float(stdtrit(size - 1, 0.975) * np.std(residuals, ddof=1) / math.sqrt(size))


def around(mean: Fraction, half: float) -> Estimate:
    """For a quantity that is never negative."""
    return Estimate(float(mean), max(0.0, float(mean) - half), float(mean) + half)


def proportion(hits: int, trials: int) -> Estimate:
    """Wilson's interval, which keeps a width even if every trial is a hit."""
    square = _NORMAL_QUANTILE**2
    middle = (hits + square / 2) / (trials + square)
    half = math.sqrt(square * (hits * (trials - hits) / trials + square / 4)) / (trials + square)
    share = hits / trials
    return Estimate(share, min(share, max(0, middle - half)), max(share, min(1, middle + half)))


def too_few_parts() -> InputError:
    return InputError("Too few parts were simulated to measure the line.", "Raise `parts`.")
