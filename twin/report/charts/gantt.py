"""The Gantt chart of a station's cycle, with a lane for each unit of a machine."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from twin.model.results import Bar, Result, StationResult
from twin.report.charts.axis import Axis
from twin.report.findings.standing import critical_stations

_TINTS = 6


@dataclass(frozen=True)
class Lane:
    name: str
    bars: tuple[Bar, ...]


@dataclass(frozen=True)
class Gantt:
    """`steps` pairs each bar with its lane's name, in order of time. Tasks share a few tints."""

    axis: Axis
    end: float
    takt: float | None
    lanes: tuple[Lane, ...]
    steps: tuple[tuple[str, Bar], ...]
    tints: dict[str, int]


def charted_stations(result: Result) -> list[StationResult]:
    """Those that are stuck, or else those that set the cycle time."""
    critical = critical_stations(result.stations or ())
    return [station for station in critical if station.stuck or station.worst_cycle]


def label(bar: Bar, task: str) -> str:
    """The task's name, led by the operation's where the user gave that one."""
    unnamed = bar.operation == task or re.fullmatch(r"step \d+", bar.operation)
    return task if unnamed else f"{bar.operation}: {task}"


def plan_beside(station: StationResult) -> Sequence[Bar] | None:
    """The planned cycle of the product that makes the worst one, unless the two are the same."""
    plans = {product.name: product.planned_cycle for product in station.products or ()}
    plan = plans.get(station.worst_product or "", station.planned_cycle)
    return None if not plan or set(plan) == set(station.worst_cycle or ()) else plan


def layout(
    cycle: Sequence[Bar] | None, among: Sequence[Bar] = (), takt: float | None = None
) -> Gantt:
    """Charts drawn `among` the same bars have the same axis, lanes and tints.

    A takt far beyond the cycle is left out, since it would squeeze the bars.
    """
    bars = sorted(cycle or (), key=lambda bar: (bar.start, bar.end))
    every = [*among, *bars]
    machines = list(dict.fromkeys(bar.machine for bar in every))
    units = sorted(
        {(bar.machine, bar.unit) for bar in every},
        key=lambda unit: (machines.index(unit[0]), unit[1]),
    )
    used = Counter(machine for machine, _ in units)
    names = {
        (machine, unit): f"{machine} {unit}" if unit > 1 or used[machine] > 1 else machine
        for machine, unit in units
    }
    end = max((bar.end for bar in bars), default=0)
    tasks = dict.fromkeys(bar.task for bar in every)
    ends = [bar.end for bar in every]
    if takt is not None and takt > 3 * max(ends, default=0):
        takt = None
    return Gantt(
        Axis.covering([*ends, takt]),
        end,
        takt,
        tuple(
            Lane(name, tuple(bar for bar in bars if (bar.machine, bar.unit) == unit))
            for unit, name in names.items()
        ),
        tuple((names[bar.machine, bar.unit], bar) for bar in bars),
        {task: index % _TINTS for index, task in enumerate(tasks)},
    )
