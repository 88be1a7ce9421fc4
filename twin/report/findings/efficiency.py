"""How evenly the final line is loaded, by the textbook's measures."""

import math
from collections.abc import Iterator, Sequence

from twin.model.results import Result, StationResult
from twin.model.units import format_number
from twin.report.findings.standing import (
    Figure,
    Standing,
    buildable,
    exceeds,
    line_size,
    line_standing,
    takt,
    time_per_part,
    witnessed,
)
from twin.report.wording import percent, quantity, rough


def _is_timed(station: StationResult) -> bool:
    """Whether `time_per_part` is a time that it keeps, and not just one that it reaches."""
    return station.proven is None or station.worst_time is not None


def reserve(station: StationResult, limit: float, unit: str) -> str:
    if not _is_timed(station):
        return "–"
    return f"{format_number(round(limit - time_per_part(station), 9), 4)} {unit}".replace("-", "−")


def balance_standing(stations: Sequence[StationResult]) -> Standing:
    """Unlike the cycle time, the balance rests on every station."""
    if any(exceeds(time_per_part(station), witnessed(station)) for station in stations):
        return "undecided"
    return line_standing(stations)


def balance_figures(result: Result) -> Iterator[Figure]:
    """On the times that are held against the takt. Every copy counts as a station."""
    stations, unit = result.stations or (), result.unit
    if not (stations[1:] and buildable(result) and all(map(_is_timed, stations))):
        return
    loads = [time_per_part(station) for station in stations for _ in range(station.copies)]
    if not (cycle := max(loads)):
        return
    size, work = line_size(stations), sum(loads)
    against = f"At a cycle time of {quantity(cycle, unit)}"
    if limit := takt(result):
        against += f"; {percent(work / (size * limit))} at the takt"
    yield Figure("Line efficiency", percent(work / (size * cycle)), None, f"{against}.")
    idle = f"{rough(sum(cycle - load for load in loads), unit)} idle per part, over all stations."
    yield Figure("Balance delay", percent(1 - work / (size * cycle)), None, idle)
    smoothness = rough(math.hypot(*(cycle - load for load in loads)), unit)
    yield Figure("Smoothness index", smoothness, None, "0 if all stations take equally long.")
    if limit:
        least = reserve(max(stations, key=time_per_part), limit, unit)
        yield Figure("Reserve to the takt", least, None, "At the slowest station.")
