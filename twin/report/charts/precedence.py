"""The precedence graph, with a column of tasks for each station.

A long line continues over several panels, and a long station over several columns. An arc that
would leave its panel is written into its task instead. One that skips columns gets a lane between
their tasks, so that it never runs behind one.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from twin.model.results import Result, TaskResult
from twin.report.findings.standing import critical_stations

COLUMN, MARGIN = 100, 13
"""Widths, in units that stretch with the page. Heights are in pixels."""

_MOST_COLUMNS, _MOST_ROWS = 6, 12
_TOP, _GAP, _LANE = 34, 14, 6
_HEIGHT, _LINE, _LETTERS = 34, 13, 14


@dataclass(eq=False)
class Node:
    """`distant` are its predecessors in other panels, and `late` those at later stations."""

    task: TaskResult
    station: str | None
    position: int
    column: int = 0
    top: int = 0
    distant: list["Node"] = field(default_factory=list)
    late: list["Node"] = field(default_factory=list)

    @property
    def tall(self) -> bool:
        """Whether its name gets a second line. Beyond ASCII, letters may be twice as wide."""
        return sum(1 if letter.isascii() else 2 for letter in self.task.name) > _LETTERS

    @property
    def height(self) -> int:
        return _HEIGHT + _LINE * (self.tall + bool(self.distant))

    @property
    def middle(self) -> int:
        return self.top + self.height // 2


@dataclass(frozen=True)
class Column:
    """Without a `station` it holds the tasks that have none."""

    station: str | None
    continued: bool
    critical: bool
    nodes: Sequence[Node]


@dataclass(frozen=True)
class Panel:
    """Each of `arcs` is a path, and whether it runs against the line."""

    columns: Sequence[Column]
    slots: int
    height: int
    arcs: Sequence[tuple[str, bool]]


_Arc = tuple[Node, Node]


def layout(result: Result) -> list[Panel]:
    columns = list(_columns(result))
    size = math.ceil(len(columns) / math.ceil(len(columns) / _MOST_COLUMNS))
    first_of = {node.task.id: node for column in reversed(columns) for node in column.nodes}
    return [
        _panel(columns[start : start + size], max(size, 3), first_of)
        for start in range(0, len(columns), size)
    ]


def telling_panel(panels: Sequence[Panel]) -> Panel:
    """The first with a broken precedence, or else with the slowest station."""
    return max(
        panels,
        key=lambda panel: (
            any(node.late for column in panel.columns for node in column.nodes),
            any(column.critical for column in panel.columns),
        ),
    )


def _columns(result: Result) -> Iterator[Column]:
    stations, tasks = result.stations or (), {task.id: task for task in result.tasks}
    critical = {station.name for station in critical_stations(stations)}
    groups: list[tuple[str | None, Sequence[str]]] = [(s.name, s.tasks) for s in stations]
    placed = {id for station in stations for id in station.tasks}
    if homeless := [id for id in tasks if id not in placed]:
        groups.append((None, homeless))
    for position, (name, ids) in enumerate(groups):
        nodes = [Node(tasks[id], name, position) for id in ids if id in tasks]
        for start in range(0, max(1, len(nodes)), _MOST_ROWS):
            yield Column(name, start > 0, name in critical, nodes[start : start + _MOST_ROWS])


def _panel(columns: Sequence[Column], slots: int, first_of: dict[str, Node]) -> Panel:
    for index, column in enumerate(columns):
        for node in column.nodes:
            node.column = index
    nodes = [node for column in columns for node in column.nodes]
    arcs, inside = [], set(nodes)
    for node in nodes:
        for before in (first_of[id] for id in node.task.after if id in first_of):
            if before.position > node.position and before.station is not None:
                node.late.append(before)
            if before in inside:
                arcs.append((before, node))
            else:
                node.distant.append(before)
    lanes: dict[tuple[Node, int], int] = {}
    height = max(_stack(column, index, arcs, lanes) for index, column in enumerate(columns))
    paths = [(_path(source, target, lanes), source in target.late) for source, target in arcs]
    return Panel(columns, slots, height, paths)


def _stack(
    column: Column, index: int, arcs: Sequence[_Arc], lanes: dict[tuple[Node, int], int]
) -> int:
    """Places the column's tasks and, between them, a lane for each task whose arcs pass by."""
    passing = dict.fromkeys(
        source
        for source, target in arcs
        if min(source.column, target.column) < index < max(source.column, target.column)
    )
    arrivals = {source: lanes.get((source, index - 1), source.middle) for source in passing}
    waiting, y = sorted(passing, key=arrivals.__getitem__), _TOP
    for node in column.nodes:
        while waiting and arrivals[waiting[0]] <= y + node.height // 2:
            lanes[waiting.pop(0), index] = y
            y += _LANE
        node.top = y
        y += node.height + _GAP
    for source in waiting:
        lanes[source, index] = y = max(y, arrivals[source])
        y += _LANE
    return y


def _path(source: Node, target: Node, lanes: dict[tuple[Node, int], int]) -> str:
    if source.column == target.column:
        return _path_within(source, target)
    way = 1 if target.column > source.column else -1

    def edge(column: int, side: int) -> int:
        return column * COLUMN + COLUMN // 2 + side * (COLUMN // 2 - MARGIN)

    # Arcs against the line keep off the points at which the others leave and arrive.
    shift = 0 if way > 0 else 8
    y = source.middle + shift
    path = f"M{edge(source.column, way)} {y}"
    for column in range(source.column + way, target.column + way, way):
        arrived = column == target.column
        end, x = target.middle + shift if arrived else lanes[source, column], edge(column, -way)
        bend, stop = x - way * (MARGIN + 2), x - way * 4
        path += f"C{bend} {y} {bend} {end} {stop} {end}H{x if arrived else edge(column, way)}"
        y = end
    return path


def _path_within(source: Node, target: Node) -> str:
    """Straight down to a near task, and otherwise round the left side."""
    bottom, left = source.top + source.height, source.column * COLUMN + MARGIN
    if 0 < target.top - bottom < _GAP + _HEIGHT:
        return f"M{source.column * COLUMN + COLUMN // 2} {bottom}V{target.top}"
    start, end = bottom - 6, target.top + 7
    bulge = left - min(MARGIN + 2, 8 + abs(end - start) // 40)
    return f"M{left} {start}C{bulge} {start} {bulge} {end} {left - 3} {end}H{left}"
