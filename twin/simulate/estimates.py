"""From tallies to means with 95 % confidence intervals.

`tallies` is indexed by observation, station and column. An observation is a replication, or a
batch of the only one.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from twin.model.errors import InputError
from twin.model.flow import Estimate, StationFlow
from twin.model.units import SECONDS, Unit
from twin.simulate.chance import Block
from twin.simulate.line import BLOCKED, CYCLES, DOWN, OVER_TAKT, STARVED, STATES, WORK, WORKING


def _half_width(sums: Block, counts: Block) -> float:
    """Student's t for a ratio of totals. With equal counts it is the textbook interval."""
    # scipy is slow to import, and a line that leaves nothing to chance does without.
    from scipy.special import stdtrit

    size = len(sums)
    if size < 2:
        raise _too_few_parts()
    residuals = (sums - counts * sums.sum() / counts.sum()) / counts.mean()
    return float(stdtrit(size - 1, 0.975) * np.std(residuals, ddof=1) / math.sqrt(size))


def _too_few_parts() -> InputError:
    return InputError("Too few parts were simulated to measure the line.", "Raise `parts`.")


def _around(mean: Fraction, half_width: float) -> Estimate:
    return Estimate(float(mean), max(0.0, float(mean) - half_width), float(mean) + half_width)


@dataclass(frozen=True)
class Observations:
    """`exact` says that nothing was left to chance, so that an interval has no width."""

    tallies: Block
    tick: Fraction
    exact: bool

    def cycle_time(self) -> Estimate:
        return _around(*self._time_per_part())

    def throughput_per_hour(self, unit: Unit) -> Estimate:
        """All parts over all time: a mean of the observations' own rates would be too high."""
        cycle, half_width = self._time_per_part()
        if not cycle:
            raise _too_few_parts()
        rate = SECONDS["h"] / SECONDS[unit] / cycle
        return _around(rate, half_width * float(rate / cycle))

    def station(self, position: int, name: str, has_takt: bool) -> StationFlow:
        tallies = self.tallies[:, position]
        work_time = _around(*self._mean(tallies[:, WORK], tallies[:, CYCLES]))
        total = tallies.sum(axis=0)
        share = (total / total[STATES].sum()).tolist()
        return StationFlow(
            name,
            work_time,
            working=share[WORKING],
            blocked=share[BLOCKED],
            starved=share[STARVED],
            down=share[DOWN],
            over_takt=float(total[OVER_TAKT] / total[CYCLES]) if has_takt else None,
        )

    def _time_per_part(self) -> tuple[Fraction, float]:
        last = self.tallies[:, -1]
        return self._mean(last[:, STATES].sum(axis=1), last[:, CYCLES])

    def _mean(self, ticks: Block, counts: Block) -> tuple[Fraction, float]:
        """The time per count, and its interval's half-width."""
        if not counts.any():
            raise _too_few_parts()
        mean = Fraction(ticks.sum()) / Fraction(counts.sum()) * self.tick
        return mean, 0.0 if self.exact else _half_width(ticks, counts) * float(self.tick)
