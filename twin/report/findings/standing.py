"""How far a number can be relied on. This is the one place that decides what is "proven"."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from twin.model.results import Discrepancy, Problem, Result, StationResult
from twin.report.wording import quantity, span

Standing = Literal["proven", "undecided", "simulated", "assumed", "stuck", "in doubt"]


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    standing: Standing | None
    detail: str


def contradictions(result: Result) -> list[Discrepancy]:
    return [found for found in result.discrepancies or () if found.kind == "contradiction"]


def blocking_problems(result: Result) -> list[Problem]:
    return [problem for problem in result.problems or () if problem.blocking]


def buildable(result: Result) -> bool:
    return all(problem.kind != "placement" for problem in result.problems or ())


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
    """That of the line's cycle time. An unfinished check counts only where it could matter."""
    if any(station.stuck for station in stations):
        return "stuck"
    if open_contenders(stations):
        return "undecided"
    return "proven" if all(station.guaranteed for station in stations) else "assumed"


def best_standing(stations: Sequence[StationResult], settled: bool) -> Standing:
    """That of the claim that no line is better than this one."""
    if not settled:
        return "undecided"
    return "assumed" if any(station.guaranteed is False for station in stations) else "proven"


def open_contenders(stations: Sequence[StationResult]) -> list[StationResult]:
    """The undecided stations that may yet turn out to be the slowest, or to get stuck."""
    settled = max((witnessed(station) for station in stations if station.proven), default=-1.0)
    return [
        station
        for station in stations
        if station.proven is False
        and not station.stuck
        and (station.worst_time is None or time_per_part(station) > settled)
    ]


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


def per_part(station: StationResult, unit: str) -> str:
    """What is held against the takt, or what is known of it."""
    if station.proven is None:
        return quantity(time_per_part(station), unit)
    if station.worst_time is None:
        return "–"
    return span(witnessed(station), time_per_part(station), unit)


def witnessed(station: StationResult) -> float:
    """A time that `time_per_part` is known to reach."""
    if station.proven and station.worst_time is not None:
        return time_per_part(station)
    known = (station.mix_time_bound, station.worst_time_bound, 0.0)
    return next(time for time in known if time is not None) / station.copies


def time_per_part(station: StationResult) -> float:
    """The best-founded figure for what is held against the takt: the slowest cycle, or its mean
    over a mix of products, shared among the copies."""
    if station.stuck:
        return float("inf")
    known = (
        *(station.mix_time, station.worst_time),
        *(station.mix_time_bound, station.worst_time_bound),
        station.coarse_time,
    )
    return next(time for time in known if time is not None) / station.copies


def exceeds(time: float, limit: float | None) -> bool:
    return limit is not None and time > limit * (1 + 1e-12)


def over_takt(station: StationResult, limit: float | None) -> bool:
    """Only where it is known: an undecided station's upper bound shows nothing."""
    return exceeds(time_per_part(station) if station.proven is None else witnessed(station), limit)


def takt(result: Result) -> float | None:
    return result.target.cycle_time if result.target else None


def pace(result: Result) -> float | None:
    """The line's cycle time as it is held against the takt."""
    return result.cycle_time if result.mix_cycle_time is None else result.mix_cycle_time


def runs_over_takt(result: Result) -> bool:
    """Whether the simulated line, with all its losses, is clearly slower than the takt."""
    flow, limit = result.simulation, takt(result)
    return bool(flow and limit and flow.running_cycle_time.low > limit * (1 + 1e-9))


def lacks_simulation(result: Result) -> bool:
    """Whether a line that could run was left unsimulated by a command that simulates."""
    runs = result.stations and buildable(result) and not any(s.stuck for s in result.stations)
    return bool(runs and result.command in ("run", "validate") and result.simulation is None)


def line_size(stations: Sequence[StationResult]) -> int:
    """Every copy counts as a station."""
    return sum(station.copies for station in stations)


def critical_stations(stations: Sequence[StationResult]) -> list[StationResult]:
    slowest = max(map(time_per_part, stations), default=0)
    return [station for station in stations if time_per_part(station) == slowest]


def slowest_stations(stations: Sequence[StationResult], limit: int) -> list[StationResult]:
    """At most `limit` of them, in the line's order."""
    ranked = sorted(range(len(stations)), key=lambda index: -time_per_part(stations[index]))
    return [stations[index] for index in sorted(ranked[:limit])]
