"""An axis of times or rates."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from twin.model.results import StationResult
from twin.model.units import format_number


@dataclass(frozen=True)
class Axis:
    end: float
    start: float = 0.0

    @classmethod
    def covering(cls, times: Iterable[float | None]) -> "Axis":
        known = (time for time in times if time is not None and math.isfinite(time))
        return cls(1.04 * (max(known, default=0) or 1))

    def at(self, time: float) -> float:
        """As a percentage of the axis."""
        return min(100.0, max(0.0, 100 * (time - self.start) / (self.end - self.start)))

    def ticks(self, most: int = 6) -> list[tuple[float, str]]:
        """Positions and labels of round times."""
        width = self.end - self.start
        power = 10.0 ** math.floor(math.log10(width / most))
        step = next(power * size for size in (1, 2, 5, 10, 20) if power * size * most >= width)
        indices = range(math.ceil(self.start / step), int(self.end / step) + 1)
        times = (index * step for index in indices)
        return [(self.at(time), format_number(time)) for time in times]


def checked_range(station: StationResult) -> tuple[float, float] | None:
    """Per part: best to worst, or the safe bounds on them if the station is undecided."""
    if station.worst_time is None:
        return None
    return (station.best_time or 0) / station.copies, station.worst_time / station.copies
