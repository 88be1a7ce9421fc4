"""A template on a grid: chains wind through rows, and a hub has its spokes to both sides.

Even columns hold locations, and odd ones the labels of edges. Every edge runs along a row for
part of its way. No cell is given out twice, which keeps edges and labels apart.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import networkx as nx

from twin.automata.drawing import labels_size
from twin.automata.network import Template

PAGE_WIDTH = 1400
_LOCATION_WIDTH = 120


@dataclass(frozen=True)
class Cell:
    """A location's place. Its successors lie towards `heading`: 1 is right and -1 is left."""

    column: int
    row: int
    heading: int


@dataclass(frozen=True)
class Lane:
    """The stretch of a row along which an edge runs. Its labels lie in the `first` column."""

    row: int
    first: int
    last: int


class Grid:
    def __init__(self, template: Template) -> None:
        self.cells: dict[str, Cell] = {}
        self.lanes: dict[int, Lane] = {}
        self._graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        self._graph.add_nodes_from(location.id for location in template.locations)
        self._first_edge: dict[tuple[str, str], int] = {}
        for index, edge in enumerate(template.edges):
            self._graph.add_edge(edge.source, edge.target, key=index)
            self._first_edge.setdefault((edge.source, edge.target), index)
        self.hub = self._find_hub(template.initial)
        self._free_row: defaultdict[int, int] = defaultdict(int)
        self._location_rows: defaultdict[int, list[int]] = defaultdict(list)
        widest = max((labels_size(edge)[0] for edge in template.edges), default=0)
        self._last_column = 2 * max(2, PAGE_WIDTH // (widest + _LOCATION_WIDTH))
        first = template.initial if self.hub is None else self.hub
        for root in (first, template.initial, *self._graph):
            if root not in self.cells:
                self._grow_from(root)

    def is_obstructed(self, cell: Cell, lane: Lane) -> bool:
        """Whether another location lies on the straight way from this one down to the lane."""
        return any(cell.row < row < lane.row for row in self._location_rows[cell.column])

    def _find_hub(self, initial: str) -> str | None:
        """The location that half of the others adjoin, and that is left and regained many ways."""
        graph = self._graph
        busiest = max(graph, key=lambda node: (graph.degree(node), node == initial))
        before, after = set(graph.pred[busiest]) - {busiest}, set(graph[busiest]) - {busiest}
        ways = min(len(before), len(after)) + graph.number_of_edges(busiest, busiest)
        return busiest if ways >= 2 and 2 * len(before | after) >= len(graph) - 1 else None

    def _grow_from(self, root: str) -> None:
        column = 0 if self.hub in (None, root) else 2
        self._settle(root, Cell(column, self._claim([column], self._bottom(self._free_row)), 1))
        unplaced = nx.restricted_view(self._graph, self.cells.keys() - {root}, [])
        for parent, child in nx.dfs_edges(unplaced, root, sort_neighbors=self._joins_last):
            self._step(parent, child)

    def _joins_last(self, locations: Iterable[str]) -> list[str]:
        """A detour such as a changeover is followed first, and so lies in line with its goal."""
        return sorted(locations, key=lambda node: len(self._graph.pred[node].keys() - {node}))

    def _step(self, parent: str, child: str) -> None:
        start = self.cells[parent]
        heading = self._emptier_side() if parent == self.hub else start.heading
        top = start.row
        page = self._page(start.column + heading)
        if start.column + 2 * heading not in page:
            heading, top = -heading, self._bottom(page)
        between, column = start.column + heading, start.column + 2 * heading
        row = self._claim([between, column], top)
        self.lanes[self._first_edge[parent, child]] = Lane(row, between, between)
        self._settle(child, Cell(column, row, heading))

    def _page(self, column: int) -> range:
        """The columns within which a chain through this column winds."""
        if self.hub is None:
            return range(self._last_column + 1)
        return range(2, self._last_column + 1) if column > 0 else range(-self._last_column, -1)

    def _emptier_side(self) -> int:
        return min((1, -1), key=lambda side: self._free_row[side])

    def _settle(self, location: str, cell: Cell) -> None:
        """Place a location, and with it each edge whose ends are now both known."""
        self.cells[location] = cell
        self._location_rows[cell.column].append(cell.row)
        entering = self._graph.in_edges(location, keys=True)
        for source, target, index in [*entering, *self._graph.out_edges(location, keys=True)]:
            if index not in self.lanes and source in self.cells and target in self.cells:
                self.lanes[index] = self._lane(source, target)

    def _lane(self, source: str, target: str) -> Lane:
        start, end = self.cells[source], self.cells[target]
        if start.column == end.column:
            side = self._emptier_side() if source == self.hub else -start.heading
            columns = range(start.column + side, start.column + side + 1)
        else:
            step = 1 if start.column < end.column else -1
            columns = range(start.column + step, end.column, step)
        return Lane(self._claim(columns, max(start.row, end.row)), columns[0], columns[-1])

    def _bottom(self, columns: Iterable[int]) -> int:
        return max((self._free_row[column] for column in columns), default=0)

    def _claim(self, columns: range | list[int], top: int) -> int:
        """The first row from `top` down that is free in all these columns."""
        row = max(top, self._bottom(columns))
        self._free_row.update(dict.fromkeys(columns, row + 1))
        return row
