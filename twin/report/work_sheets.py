"""What a station's work sheet lists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from twin.model.results import Bar, StationResult, TaskResult
from twin.model.tasks import OPERATOR

_MOST_BARS = 900
_DENSITIES = {"large": 16, "medium": 23}
_ORDERS = {
    "best": "Keep this order: the checked time relies on it.",
    "priority": "When times vary, the task that comes first in the task list goes first.",
    "any": "Any order that keeps the precedence will do.",
}


@dataclass(frozen=True)
class Entry:
    """A task at its place in the cycle. Without a planned cycle, `time` is its coarse time and
    it has no `start`. A task that is plain handwork has no `operations`."""

    task: TaskResult
    time: float
    start: float | None = None
    operations: Sequence[Bar] = ()


@dataclass(frozen=True)
class Routine:
    """The work on one product, or on the only one. `cycle` is empty if one machine does all."""

    product: str | None
    entries: Sequence[Entry]
    length: float
    cycle: Sequence[Bar]


def routines(station: StationResult, tasks: Mapping[str, TaskResult]) -> list[Routine]:
    own = [tasks[id] for id in station.tasks if id in tasks]
    if station.products is None:
        # The worst cycle of a fixed plan has the plan's order too.
        plan = station.worst_cycle if station.planner == "best" and not station.stuck else None
        return [_routine(None, {task: task.time for task in own}, station.planned_cycle or plan)]
    return [
        _routine(product.name, _times(own, index), product.planned_cycle)
        for index, product in enumerate(station.products)
    ]


def has_room_for_charts(stations: Sequence[StationResult]) -> bool:
    """Beyond this, the sheets' Gantt charts would make the page too large for an e-mail."""
    bars = sum(len(s.worst_cycle or ()) * len(s.products or [None]) for s in stations)
    return bars <= _MOST_BARS


def density(routines: Sequence[Routine]) -> str:
    """The largest print in which the sheet is likely to fit one page."""
    lines = 0.0
    for routine in routines:
        lanes = {(bar.machine, bar.unit) for bar in routine.cycle}
        lines += 1 + bool(routine.product) + (len(lanes) + 2 if lanes else 0)
        for entry in routine.entries:
            notes = len(entry.operations) + bool(entry.task.tools) + len(entry.task.name) // 40
            lines += 1 + 0.6 * notes
    return next((name for name, most in _DENSITIES.items() if lines <= most), "tight")


def basis(station: StationResult, routines: Sequence[Routine]) -> str:
    """Which times the sheet gives, and how far its order binds."""
    if any(entry.start is None for routine in routines for entry in routine.entries):
        return "Coarse times, in an order that keeps the precedence."
    times = "Longest times." if not (station.planned_cycle or station.products) else "Mean times."
    if station.products:
        times = "Mean times, after a part of the same product."
    return f"{times} {_ORDERS[station.planner]}" if any(r.cycle for r in routines) else times


def _times(tasks: Sequence[TaskResult], product: int) -> dict[TaskResult, float]:
    times = {t: t.product_times[product] if t.product_times else t.time for t in tasks}
    return {task: time for task, time in times.items() if time or not task.time}


def _routine(
    product: str | None, times: Mapping[TaskResult, float], cycle: Sequence[Bar] | None
) -> Routine:
    if not cycle:
        return Routine(product, [Entry(*each) for each in times.items()], sum(times.values()), ())
    tasks = {task.id: task for task in times}
    bars: dict[str, list[Bar]] = {}
    for bar in sorted(cycle, key=lambda bar: bar.start):
        bars.setdefault(bar.task, []).append(bar)
    entries = [
        Entry(
            tasks[id],
            sum(bar.end - bar.start for bar in own),
            own[0].start,
            () if _is_handwork(own) else own,
        )
        for id, own in bars.items()
        if id in tasks
    ]
    charted = len({(bar.machine, bar.unit) for bar in cycle}) > 1
    return Routine(product, entries, max(bar.end for bar in cycle), cycle if charted else ())


def _is_handwork(bars: Sequence[Bar]) -> bool:
    return len(bars) == 1 and (bars[0].machine, bars[0].unit) == (OPERATOR, 1)
