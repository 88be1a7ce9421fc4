"""Which tasks set the length of a station's worst cycle. Time saved on any other wins nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from twin.model.results import Bar, StationResult, TaskResult


def decisive_tasks(station: StationResult, tasks: Sequence[TaskResult]) -> list[TaskResult]:
    """Those on every unbroken chain of operations from the cycle's start to its end, longest
    first. Without a cycle to go by, there are none."""
    if not station.worst_cycle:
        return []
    own = {task.id: task for task in tasks if task.id in station.tasks}
    bars = sorted(station.worst_cycle, key=lambda bar: (bar.start, bar.end))
    awaited = _awaited(bars, own, station.execution == "sequential")
    worked = {bar.task for bar in bars if bar.end > bar.start}
    found = [t for t in own.values() if t.id in worked and not _spans_without(t.id, bars, awaited)]
    return sorted(found, key=lambda task: -task.time)


def _awaited(
    bars: Sequence[Bar], tasks: Mapping[str, TaskResult], sequential: bool
) -> list[list[int]]:
    """For each bar, the earlier ones whose end let it start."""
    ending: dict[float, list[int]] = defaultdict(list)
    awaited = []
    for index, bar in enumerate(bars):
        before = {bar.task, *(tasks[bar.task].after if bar.task in tasks else ())}
        causes = [
            other
            for other in ending[bar.start]
            if sequential
            or bars[other].task in before
            or (bars[other].machine, bars[other].unit) == (bar.machine, bar.unit)
        ]
        # A result does not list the waits between operations, so any of them may be the cause.
        awaited.append(causes or list(ending[bar.start]))
        ending[bar.end].append(index)
    return awaited


def _spans_without(task: str, bars: Sequence[Bar], awaited: Sequence[Sequence[int]]) -> bool:
    chained: set[int] = set()
    for index, bar in enumerate(bars):
        if bar.task != task and (not awaited[index] or not chained.isdisjoint(awaited[index])):
            chained.add(index)
    end = max(bar.end for bar in bars)
    return any(bars[index].end == end for index in chained)
