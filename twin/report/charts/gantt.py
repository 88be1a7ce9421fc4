"""The Gantt chart of a station's cycle, with a lane for each unit of a machine."""

from collections import Counter
from dataclasses import dataclass

from twin.model.results import Bar, Result, StationResult
from twin.report.charts.axis import Axis
from twin.report.standing import critical_stations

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
    lanes: tuple[Lane, ...]
    steps: tuple[tuple[str, Bar], ...]
    tints: dict[str, int]


def charted_stations(result: Result) -> list[StationResult]:
    """Those that are stuck, or else those that set the cycle time."""
    critical = critical_stations(result.stations or ())
    return [station for station in critical if station.stuck or station.worst_cycle]


def layout(station: StationResult) -> Gantt:
    bars = sorted(station.worst_cycle or (), key=lambda bar: (bar.start, bar.end))
    machines = list(dict.fromkeys(bar.machine for bar in bars))
    units = sorted(
        {(bar.machine, bar.unit) for bar in bars},
        key=lambda unit: (machines.index(unit[0]), unit[1]),
    )
    used = Counter(machine for machine, _ in units)
    names = {
        (machine, unit): f"{machine} {unit}" if unit > 1 or used[machine] > 1 else machine
        for machine, unit in units
    }
    end = max((bar.end for bar in bars), default=0)
    tasks = dict.fromkeys(bar.task for bar in bars)
    return Gantt(
        Axis.covering([end]),
        end,
        tuple(
            Lane(name, tuple(bar for bar in bars if (bar.machine, bar.unit) == unit))
            for unit, name in names.items()
        ),
        tuple((names[bar.machine, bar.unit], bar) for bar in bars),
        {task: index % _TINTS for index, task in enumerate(tasks)},
    )
