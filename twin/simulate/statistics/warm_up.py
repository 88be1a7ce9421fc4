"""How many parts a line that starts empty needs to settle."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from twin.model.budget import Budget
from twin.simulate.line.base import Line, OutOfTimeError

_BATCH = 5


class WarmUp(NamedTuple):
    parts: int
    settled: bool
    cut_short: bool = False


def mser(series: ArrayLike) -> int:
    """How many leading values, at most half, to drop so that the rest's mean is most precise.

    This is White's marginal standard error rule; on means of five values it is MSER-5.
    """
    backwards = np.asarray(series, dtype=float)[::-1]
    # Measured from the last value, a tail that is constant has an error of exactly 0.
    backwards = backwards - backwards[0]
    kept = np.arange(1, len(backwards) + 1)
    squares = np.cumsum(backwards**2) - np.cumsum(backwards) ** 2 / kept
    return int(np.argmin((squares / kept**2)[::-1][: len(backwards) // 2 + 1]))


def find_warm_up(pilot: Line, longest: int, budget: Budget) -> WarmUp:
    """MSER-5 on a pilot run's output and on its work in progress, whichever settles later.

    Output alone would miss buffers that are still filling. While the rule cuts close to the
    middle, where it must stop, the pilot goes on to twice its length, up to `longest` parts.
    """
    batches: list[tuple[float, float]] = []
    found = WarmUp(0, settled=False)
    try:
        for length in (longest // 4, longest // 2, longest):
            while len(batches) * _BATCH < length:
                batches.append(_next_batch(pilot, len(batches) * _BATCH, budget))
            cut = max(mser(series) for series in zip(*batches, strict=True))
            found = WarmUp(cut * _BATCH, settled=cut < 0.45 * len(batches))
            if found.settled:
                break
    except OutOfTimeError:
        return found._replace(cut_short=True)
    return found


def _next_batch(pilot: Line, made: int, budget: Budget) -> tuple[float, float]:
    began, in_progress = pilot.env.now, 0.0
    for part in range(made + 1, made + _BATCH + 1):
        pilot.run_until(part, budget)
        in_progress += pilot.work_in_progress
    return pilot.env.now - began, in_progress
