"""How far a number can be relied on. This is the one place that decides what is "proven"."""

from collections.abc import Sequence
from typing import Literal

from twin.model.results import Discrepancy, Result, StationResult
from twin.report.wording import quantity, span

Standing = Literal["proven", "undecided", "simulated", "assumed", "stuck", "in doubt"]


def contradictions(result: Result) -> list[Discrepancy]:
    return [found for found in result.discrepancies or () if found.kind == "contradiction"]


def unless_contradicted(standing: Standing, result: Result) -> Standing:
    return "in doubt" if contradictions(result) else standing


def bound_standing(value: float, bound: float) -> Standing:
    return "proven" if value <= bound else "undecided"


def station_standing(station: StationResult) -> Standing:
    if station.stuck:
        return "stuck"
    if station.proven is None:
        return "assumed"
    if not station.proven:
        return "undecided"
    return "proven" if station.guaranteed else "assumed"


def line_standing(stations: Sequence[StationResult]) -> Standing:
    """A line stands no better than its weakest station."""
    found = {station_standing(station) for station in stations}
    weakest_first: tuple[Standing, ...] = ("stuck", "undecided", "assumed")
    return next((standing for standing in weakest_first if standing in found), "proven")


def checked_time(station: StationResult, unit: str) -> str:
    """Best to worst, or what is known of them."""
    if station.proven is None:
        return "not checked"
    if station.stuck:
        return "never ends"
    if station.worst_time is None:
        return f"worst at least {quantity(station.worst_time_bound or 0, unit)}"
    if not station.proven:
        return f"worst {span(station.worst_time_bound or 0, station.worst_time, unit)}"
    best = station.worst_time if station.best_time is None else station.best_time
    return span(best, station.worst_time, unit)


def witnessed(station: StationResult) -> float:
    """Per part, a time that the worst cycle is known to reach."""
    worst = station.worst_time if station.proven else station.worst_time_bound
    return (worst or 0) / station.copies


def time_per_part(station: StationResult) -> float:
    """The best-founded figure for the pace of a station's slowest cycle."""
    if station.stuck:
        return float("inf")
    known = (station.worst_time, station.worst_time_bound, station.coarse_time)
    return next(time for time in known if time is not None) / station.copies


def critical_stations(stations: Sequence[StationResult]) -> list[StationResult]:
    slowest = max(map(time_per_part, stations), default=0)
    return [station for station in stations if time_per_part(station) == slowest]


def slowest_stations(stations: Sequence[StationResult], limit: int) -> list[StationResult]:
    """At most `limit` of them, in the line's order."""
    ranked = sorted(range(len(stations)), key=lambda index: -time_per_part(stations[index]))
    return [stations[index] for index in sorted(ranked[:limit])]
