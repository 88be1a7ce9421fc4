"""Nights, weekends and breaks: the silences in a log that are no loss of the line's."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from twin.model.logs import PlantLog, Visit
from twin.study.calibration.modelled import ModelledLine
from twin.study.calibration.statistics import Flags, Values

_CYCLES_OF_SILENCE = 5
_LONGEST_BREAKDOWN_HOURS = 2
_PUNCTUAL_HOURS, _ALIKE, _DAYS_APART = 0.1, 0.25, 3
"""A daily break begins so punctually, is so alike in length, and is seen every few days."""


@dataclass(frozen=True)
class Silences:
    """In order, each from the event before it to the event after it."""

    starts: Values
    ends: Values

    @property
    def lengths(self) -> Values:
        return self.ends - self.starts

    @property
    def total(self) -> float:
        return float(self.lengths.sum())

    def within(self, starts: Values, ends: Values) -> Values:
        """The silent time between each two events of the log."""
        paused = np.concatenate([[0], np.cumsum(self.lengths)])
        until_start, until_end = (
            paused[np.searchsorted(self.ends, times, "right")] for times in (starts, ends)
        )
        return np.asarray(until_end - until_start)


def bounds(visits: tuple[Visit, ...]) -> tuple[Values, Values]:
    """Their starts and their ends."""
    return np.array([each.start for each in visits]), np.array([each.end for each in visits])


def pauses_and_stops(
    log: PlantLog, model: ModelledLine, longer_than: float | None
) -> tuple[Silences, Silences]:
    """A breakdown silences a line too, so a pause needs a sign of being planned.

    Stops are the other silences that the model does not explain. They are the line's loss.
    """
    stations = [bounds(visits) for visits in log.visits.values() if visits]
    starts, ends = (np.sort(np.concatenate(times)) for times in zip(*stations, strict=True))
    events = np.unique(np.concatenate([starts, ends]))
    since, lengths = events[:-1], np.diff(events)
    cycle = max(float(np.mean(np.sort(e - s)[: len(s) * 9 // 10 + 1])) for s, e in stations)
    cycle += float(max(station.transfer_after for station in model.stations))
    is_long = lengths > _CYCLES_OF_SILENCE * max(cycle, log.resolution)
    unexpected = is_long & (lengths > max(time.longest for time in model.times))
    if longer_than is None:
        held = np.searchsorted(starts, since, "right") - np.searchsorted(ends, since, "right")
        paused = is_long & _seems_planned(lengths, held, cycle, log, model)
        days = len(np.unique(events // (24 * model.hour)))
        paused[unexpected] |= _daily(since[unexpected], lengths[unexpected], days, model.hour)
    else:
        paused = lengths > longer_than
    stopped, until = unexpected & ~paused, events[1:]
    return Silences(since[paused], until[paused]), Silences(since[stopped], until[stopped])


def _daily(starts: Values, lengths: Values, days: int, hour: float) -> Flags:
    def peers(start: float, length: float) -> int:
        apart = np.abs(((starts - start) / hour + 12) % 24 - 12)
        return int(np.sum((apart <= _PUNCTUAL_HOURS) & (np.abs(lengths / length - 1) <= _ALIKE)))

    return np.array(list(map(peers, starts, lengths)), int) >= max(2, days / _DAYS_APART)


def _seems_planned(
    lengths: Values, held: NDArray[np.intp], cycle: float, log: PlantLog, model: ModelledLine
) -> Flags:
    """`held` is the number of visits that each silence interrupts."""
    unexpected = lengths > max(time.longest for time in model.times)
    planned = unexpected & (lengths > _LONGEST_BREAKDOWN_HOURS * model.hour)
    planned |= (held == 0) & (unexpected | all(log.visits.values()))
    if log.kind == "processing":
        planned |= unexpected & (held > max(station.copies for station in model.stations))
    shift = model.scenario.line.shift
    for each in shift.breaks if shift else ():
        planned |= np.abs(lengths - float(each.duration)) <= 2 * cycle
    return planned
