"""The Yamazumi chart: each station's tasks in a stack, its checked times beside them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from twin.model.results import Result, StationResult, TaskResult
from twin.model.tasks import Category
from twin.report.charts import value
from twin.report.charts.axis import Axis, checked_range
from twin.report.findings.standing import critical_stations, over_takt, takt
from twin.report.wording import quantity

_LINE_HEIGHT = 13
_DENSE_FROM = 31
_DENSE_HEIGHT = 130
_DENSE_LETTERS = 4


@dataclass(frozen=True)
class Block:
    """`top` and `height` are percentages. `lines` of its label fit inside, above its `time`."""

    label: str
    time: str
    hover: str
    top: float
    height: float
    lines: int
    category: Category | None


@dataclass(frozen=True)
class Column:
    station: StationResult
    blocks: tuple[Block, ...]
    checked: tuple[float, float] | None
    critical: bool
    over_takt: bool


@dataclass(frozen=True)
class Yamazumi:
    """A long line continues over several panels, all on one axis. `height` is in pixels."""

    axis: Axis
    takt: float | None
    height: int
    dense: bool
    panels: tuple[tuple[Column, ...], ...]


def layout(result: Result, stations: Sequence[StationResult]) -> Yamazumi:
    """The axis covers the result and the proposal, so that their charts compare by eye."""
    everything = (*(result.stations or ()), *(result.proposal or ()))
    axis = Axis.covering([takt(result), *map(_top, everything)])
    dense = len(stations) >= _DENSE_FROM
    height = _DENSE_HEIGHT if dense else _height(result, axis, 280 if len(stations) <= 10 else 200)
    tasks = {task.id: task for task in result.tasks}
    critical = {station.name for station in critical_stations(stations)}
    columns = [
        Column(
            station,
            tuple(_blocks(station, tasks, axis, height, result.unit)),
            checked_range(station),
            station.name in critical,
            over_takt(station, takt(result)),
        )
        for station in stations
    ]
    size = math.ceil(len(columns) / math.ceil(len(columns) / (20 if dense else 10)))
    panels = tuple(tuple(columns[first : first + size]) for first in range(0, len(columns), size))
    return Yamazumi(axis, takt(result), height, dense, panels)


def overlaps(stations: Sequence[StationResult]) -> bool:
    """Whether some stack stands well above its own worst case."""
    return any(s.proven and s.worst_time and s.worst_time < 0.9 * s.coarse_time for s in stations)


def _height(result: Result, axis: Axis, least: int) -> int:
    """Enough to name a task of middling length, as far as a page allows."""
    middling = median(task.time for task in result.tasks) if result.tasks else 0
    wanted = (_LINE_HEIGHT + 1) * axis.end / middling if middling else 0
    return round(min(max(least, wanted), 2 * least))


def _top(station: StationResult) -> float:
    return max(station.coarse_time, station.worst_time or 0) / station.copies


def _blocks(
    station: StationResult, tasks: Mapping[str, TaskResult], axis: Axis, pixels: int, unit: str
) -> Iterator[Block]:
    load = 0.0
    for task in (tasks[task_id] for task_id in station.tasks if task_id in tasks):
        time = task.time / station.copies
        load += time
        name = task.name or task.id
        title = name if name == task.id else f"{name} ({task.id})"
        lines = int(axis.at(time) * pixels / 100 // _LINE_HEIGHT)
        kind = f", {value.TITLES[task.category]}" if task.category else ""
        hover = f"{title}: {quantity(task.time, unit)}{kind}"
        label = _short_label(task) if pixels == _DENSE_HEIGHT else name
        shown = quantity(task.time, unit) if lines > 2 and pixels != _DENSE_HEIGHT else ""
        top, height = 100 - axis.at(load), axis.at(time)
        yield Block(label, shown, hover, top, height, min(3, lines - bool(shown)), task.category)


def _short_label(task: TaskResult) -> str:
    """A column of a long line has room for a short id, but a cut name would say nothing."""
    return task.id if len(task.id) <= _DENSE_LETTERS else ""
