"""The three estimates of each station's time, on one axis."""

import math
from dataclasses import dataclass

from twin.model.results import Result, StationResult
from twin.report.charts.axis import Axis, checked_range
from twin.report.findings.standing import takt


@dataclass(frozen=True)
class Marks:
    """Positions on the axis, per part. `simulated` is low, mean and high."""

    coarse: float
    checked: tuple[float, ...] | None
    simulated: tuple[float, ...] | None


def common_axis(result: Result) -> Axis:
    times = [takt(result)]
    for station in result.stations or ():
        own = (station.coarse_time, station.worst_time or 0, *_simulated(station))
        times.append(max(own) / station.copies)
    return Axis.covering(times)


def layout(station: StationResult, axis: Axis) -> Marks:
    return Marks(
        axis.at(station.coarse_time / station.copies),
        tuple(map(axis.at, checked_range(station) or ())) or None,
        tuple(axis.at(time / station.copies) for time in _simulated(station)) or None,
    )


def _simulated(station: StationResult) -> tuple[float, ...]:
    time = station.simulated_time
    if time is None:
        return ()
    ends = (time.low, time.mean, time.high)
    return tuple(end if math.isfinite(end) else time.mean for end in ends)
