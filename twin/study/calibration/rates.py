"""The log's output, utilisation and stays, over the time in which the line ran."""

import math

import numpy as np

from twin.model.logs import PlantLog
from twin.study.calibration.modelled import ModelledLine
from twin.study.calibration.own_times import FEWEST
from twin.study.calibration.pauses import Silences, bounds
from twin.study.calibration.statistics import Measured, ratio_of_totals

_LEAST_ERROR = 2e-4
"""Calibrated times are rounded, so even a line without any spread is matched no closer."""


class Rates:
    """Output is measured at the `last` station that has rows."""

    def __init__(self, log: PlantLog, model: ModelledLine, pauses: Silences) -> None:
        self._log, self._model, self._pauses = log, model, pauses
        self._visits = [log.visits[station.name] for station in model.stations]
        self._logged = [position for position, visits in enumerate(self._visits) if visits]
        self.last = self._logged[-1]

    @property
    def output(self) -> Measured | None:
        """Good parts per hour."""
        rate = self._per_time(self.last, busy=False)
        if rate is None:
            return None
        good = math.prod(float(1 - each.scrap) for each in self._model.stations[self.last :])
        error = max(rate.error, self._chance_of_repairs(), _LEAST_ERROR)
        return Measured(rate.mean * good * self._model.hour, error, rate.freedom)

    def utilisation(self, position: int) -> Measured | None:
        share = self._per_time(position, busy=True)
        if share is None:
            return None
        error = max(share.error, self._chance_of_repairs())
        # Overlapping stamps can add up to more than all the time.
        busy = min(1.0, share.mean / self._model.stations[position].copies)
        return Measured(busy, error, share.freedom)

    def stay(self, position: int) -> Measured | None:
        """From entry to exit, blocked or not."""
        starts, ends = bounds(self._visits[position])
        lengths = (ends - starts)[self._pauses.within(starts, ends) == 0]
        if self._log.kind != "stays" or len(lengths) < FEWEST:
            return None
        mean, error, freedom = ratio_of_totals(lengths, np.ones(len(lengths)))
        return Measured(mean, max(error, self._chance_of_repairs()), freedom)

    def recorded(self, position: int) -> float:
        """The share of a station's visits that the log has.

        The lost ones must fit into its idle time. Else parts have merely changed their names.
        """
        busy = self._as_logged(position, busy=True)
        least = busy.mean / self._model.stations[position].copies if busy else 0
        return min(1.0, max(least, self._seen(position)))

    def _seen(self, position: int) -> float:
        """Of the parts that a neighbour saw.

        Parts that never reach the last station are scrap, unless the log has holes elsewhere.
        """
        if position != self.last:
            return self._found(position, self._logged[self._logged.index(position) + 1])
        if len(self._logged) == 1:
            return 1.0
        before = self._logged[-2]
        has_holes = any(self._seen(other) < 1 for other in self._logged[:-1])
        if not has_holes and self._model.stations[position].name not in self._log.damaged:
            return 1.0
        good = math.prod(float(1 - each.scrap) for each in self._model.stations[before:position])
        return min(1.0, self._found(position, before) / good)

    def _found(self, position: int, neighbour: int) -> float:
        own = {visit.part for visit in self._visits[position]}
        found = np.trim_zeros(np.array([visit.part in own for visit in self._visits[neighbour]]))
        return float(found.mean()) if len(found) else 1.0

    def _per_time(self, position: int, busy: bool) -> Measured | None:
        logged = self._as_logged(position, busy)
        return logged._replace(mean=logged.mean / self.recorded(position)) if logged else None

    def _as_logged(self, position: int, busy: bool) -> Measured | None:
        """Visits, or their time. What a pause interrupts is left out, and with it the restart."""
        starts, ends = bounds(self._visits[position])
        running = self._pauses.within(np.minimum(ends[:-1], starts[1:]), ends[1:]) == 0
        amounts = (ends - starts if busy else np.ones(len(ends)))[1:][running]
        lengths = np.diff(ends)[running]
        if len(lengths) + 1 < FEWEST or not lengths.sum():
            return None
        mean, error, freedom = ratio_of_totals(amounts, lengths)
        rounding = self._log.resolution / float(lengths.sum())
        return Measured(mean, max(error, rounding), freedom)

    def _chance_of_repairs(self) -> float:
        """A short log may hold none of the modelled failures, and so look too steady."""
        model = self._model
        variance = max(
            t.repair_variance / s.copies**2
            for t, s in zip(model.times, model.stations, strict=True)
        )
        return math.sqrt(variance / len(self._visits[self.last])) * model.output / model.hour
