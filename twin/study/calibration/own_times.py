"""What a log says of a station's own processing, apart from the time that it was blocked.

A blocked part leaves just as the next station lets one go. Such a stay only shows that the work
took no longer. Leaving those stays out would keep the long cycles and lose the short ones, so
they count as censored, in Kaplan and Meier's estimate.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from twin.model.logs import PlantLog, Visit
from twin.study.calibration.modelled import ModelledLine
from twin.study.calibration.pauses import Silences, bounds
from twin.study.calibration.statistics import Flags, Measured, Values

FEWEST = 8
"""Of observations that anything is concluded from."""

_HANDOVER = 0.02
"""Of a usual stay: how long a blocked part may need to leave once there is room."""
_THIN, _MOST_UNSEEN = 5, 0.25
"""The estimate is void if more than this share of it lies among so few of the shortest stays."""
_MOST_OVERLAPS, _OVERLAP = 1 / 3, 0.25
_FAR_OUT = 8
"""A stop lies this many times as far beyond the ninth decile as that lies beyond the median."""


@dataclass(frozen=True)
class OwnTimes:
    """`lengths` ascend. One that is not `exact` is an upper bound on the work.

    `stops` are the visits that were set aside as no ordinary cycles.
    """

    lengths: Values
    exact: Flags
    stops: Values = field(default_factory=lambda: np.empty(0))

    @classmethod
    def of(cls, lengths: Values, exact: Flags) -> "OwnTimes":
        order = np.lexsort((exact, lengths))
        return cls(lengths[order], exact[order])

    def without_stops(self, longest_modelled: float) -> "OwnTimes":
        """A single breakdown would blur the mean so much as to hide a slow station.

        Stops that are frequent enough to conclude anything from are part of the station's time.
        """
        if len(self.lengths) < 2 * FEWEST:
            return self
        median, decile = np.quantile(self.lengths, [0.5, 0.9])
        far = self.lengths > max(
            decile + _FAR_OUT * (decile - median), 3 * median, longest_modelled
        )
        stops = self.lengths[far & self.exact]
        if not 0 < len(stops) < FEWEST:
            return self
        return replace(self, lengths=self.lengths[~far], exact=self.exact[~far], stops=stops)

    @property
    def count(self) -> int:
        return len(self.lengths) + len(self.stops)

    @property
    def cycles(self) -> Values:
        """All that are known exactly, stops included, in ascending order."""
        return np.concatenate([self.lengths[self.exact], self.stops])

    def beyond(self, worst: float, resolution: float) -> int:
        """The cycles that are longer by more than the stamps' rounding explains."""
        return int(np.sum(self.cycles > worst + 0.999 * resolution))

    @cached_property
    def _shares_up_to(self) -> Values:
        """Of the cycles that are no longer than each length."""
        kept = 1 - self.exact / np.arange(1, len(self.lengths) + 1)
        return np.append(np.cumprod(kept[:0:-1])[::-1], 1.0)

    @cached_property
    def _weights(self) -> Values:
        return np.diff(self._shares_up_to, prepend=0.0)

    @property
    def hidden(self) -> bool:
        """Whether blocking covers too much of the short cycles for a mean."""
        if self.exact.all():
            return False
        return bool(self.exact.sum() < FEWEST or self._shares_up_to[_THIN - 1] > _MOST_UNSEEN)

    @cached_property
    def mean(self) -> float:
        return float(self._weights @ self.lengths)

    @property
    def sd(self) -> float:
        count = self.exact.sum()
        return math.sqrt(self._weights @ (self.lengths - self.mean) ** 2 * count / (count - 1))

    @property
    def robust_sd(self) -> float:
        """From the quartiles, which a few repairs do not move."""
        low, high = self.lengths[np.searchsorted(self._shares_up_to, [0.25, 0.75])]
        return float(high - low) / 1.349

    @cached_property
    def measured(self) -> Measured:
        """With Greenwood's error, which is the textbook's where all lengths are exact."""
        areas = np.cumsum(self._shares_up_to[:-1] * np.diff(self.lengths))
        ranks, count = np.arange(2, len(self.lengths) + 1), int(self.exact.sum())
        variance = np.sum(self.exact[1:] * areas**2 / (ranks * (ranks - 1.0))) * count / (count - 1)
        return Measured(self.mean, math.sqrt(variance) / (self.mean or 1), count - 1)

    @property
    def worth(self) -> float:
        """The number of exact lengths that would give the mean as precisely."""
        error, count = self.measured.error * self.mean, float(self.exact.sum())
        return min(count, (self.sd / error) ** 2) if error > self.mean * 1e-9 else count


def own_times(
    log: PlantLog, model: ModelledLine, position: int, pauses: Silences, stops: Silences
) -> OwnTimes:
    station = model.stations[position]
    visits = log.visits[station.name]
    starts, ends = bounds(visits)
    lengths, usable = ends - starts, pauses.within(starts, ends) == 0
    exact = np.ones(len(visits), bool)
    if log.kind == "stays" and visits:
        # While the whole line stands, every station holds its part, whichever is the cause.
        usable &= stops.within(starts, ends) == 0
        if model.scenario.line.paced or holds_a_queue(visits, station.copies):
            exact[:] = False
        elif position + 1 < len(model.stations):
            following = log.visits[model.stations[position + 1].name]
            grace = _grace_left(visits, following, log.resolution)
            # Any work up to the end of the grace would have looked blocked, so that is the bound.
            exact, lengths = grace < 0, lengths + np.maximum(grace, 0)
            usable &= _traceable(visits, following, station.buffer_after + 1) | ~exact.any()
    return OwnTimes.of(lengths[usable], exact[usable]).without_stops(model.times[position].longest)


def holds_a_queue(visits: tuple[Visit, ...], copies: int) -> bool:
    """Whether more parts are often in the station than it can work on."""
    starts, ends = bounds(visits)
    if len(visits) <= copies:
        return False
    overlaps = ends[:-copies] - np.sort(starts)[copies:]
    return bool(np.mean(overlaps > _OVERLAP * np.median(ends - starts)) > _MOST_OVERLAPS)


def _grace_left(
    visits: tuple[Visit, ...], following: tuple[Visit, ...], resolution: float
) -> Values:
    """How much later each part could have left and still seem blocked. Negative if it does not."""
    (starts, ends), (_, releases) = bounds(visits), bounds(following)
    if not following:
        return np.zeros(len(visits))
    latest = np.searchsorted(releases, ends + resolution / 2, "right") - 1
    lags = np.where(latest < 0, ends - min(starts) + max(ends), ends - releases[latest])
    # Exits that follow the next station's at a steady distance are blocked, with a slow handover.
    in_step = 2 * _quartile_range(lags) + resolution < _quartile_range(ends - starts)
    handover = max(resolution / 2, _HANDOVER * float(np.median(ends - starts)))
    # Where many follow at once, the handover is quick, and the longer lags are real work.
    slow = min(np.quantile(lags, 0.75), 2 * np.quantile(lags, 0.25))
    return np.asarray(handover + in_step * max(0, slow) - lags)


def _quartile_range(values: Values) -> float:
    return float(np.ptp(np.quantile(values, [0.25, 0.75])))


def _traceable(visits: tuple[Visit, ...], following: tuple[Visit, ...], places: int) -> Flags:
    """Whether the next station has logged the part whose leaving made room for this one."""
    logged = {visit.part for visit in following}
    places = min(places, len(visits))
    known = [True] * places + [visit.part in logged for visit in visits[:-1]]
    return np.asarray(sliding_window_view(known, places)[:, [0, -1]].all(axis=1))
