"""Coordinates for a template, so that people can read it in UPPAAL's editor."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import accumulate

from twin.automata.drawing import (
    LINE_HEIGHT,
    PADDING,
    RADIUS,
    Drawing,
    Route,
    Size,
    Spot,
    labels_above,
    labels_size,
)
from twin.automata.grid import Grid, Lane
from twin.automata.network import Point, Template

_NARROWEST_COLUMN = 72
_LOOP_HEIGHT = 10
_BEND = 40

Spans = dict[int, tuple[int, int]]


def lay_out(template: Template) -> Drawing:
    """Locations that have a position keep it, and the others then lie below them."""
    drawing = _on_grid(template)
    fixed = {place.id: place.position for place in template.locations if place.position}
    if not fixed:
        return drawing
    below = max(y for _, y in fixed.values()) + 2 * _BEND
    centres = {key: (s.centre[0], s.centre[1] + below) for key, s in drawing.spots.items()}
    return _around(template, centres | fixed)


def _on_grid(template: Template) -> Drawing:
    grid = Grid(template)
    columns, rows = _measure(template, grid)
    centres = {
        key: (sum(columns[cell.column]) // 2, rows[cell.row][1]) for key, cell in grid.cells.items()
    }
    if grid.hub is not None:
        levels = [rows[lane.row][1] for lane in grid.lanes.values()]
        centres[grid.hub] = (centres[grid.hub][0], (min(levels) + max(levels)) // 2)
    spots = {
        place.id: Spot(centres[place.id], labels_above(place, centres[place.id]))
        for place in template.locations
    }
    routes = {}
    for index, lane in grid.lanes.items():
        edge, y = template.edges[index], rows[lane.row][1]
        nails = [
            *_descent(edge.source, centres, grid, lane, columns),
            *_stretch(centres[edge.source], centres[edge.target], lane, columns, y),
            *_descent(edge.target, centres, grid, lane, columns),
        ]
        corner = columns[lane.first][0] + PADDING, y - labels_size(edge)[1] - PADDING // 2
        routes[index] = Route(tuple(nails), corner)
    return Drawing(spots, routes)


def _measure(template: Template, grid: Grid) -> tuple[Spans, Spans]:
    """Where each column and row begins and ends. A row's line runs along its lower end."""
    widths: defaultdict[int, int] = defaultdict(lambda: _NARROWEST_COLUMN)
    heights: defaultdict[int, int] = defaultdict(int)

    def make_room(column: int, row: int, size: Size, clearance: int) -> None:
        widths[column] = max(widths[column], size[0] + 2 * PADDING)
        heights[row] = max(heights[row], size[1] + clearance + RADIUS + PADDING)

    for location in template.locations:
        cell = grid.cells[location.id]
        make_room(cell.column, cell.row, labels_size(location), RADIUS)
    for index, lane in grid.lanes.items():
        make_room(lane.first, lane.row, labels_size(template.edges[index]), 0)
    if grid.hub is not None:
        # The spokes fan out within this column, and leave a wedge for the hub's name.
        widths[0] += min(sum(heights.values()) // 2, 600)
    return _spans(widths), _spans(heights)


def _spans(sizes: defaultdict[int, int]) -> Spans:
    indices = range(min(sizes), max(sizes) + 1)
    ends = accumulate(sizes[index] for index in indices)
    return {index: (end - sizes[index], end) for index, end in zip(indices, ends, strict=True)}


def _stretch(source: Point, target: Point, lane: Lane, columns: Spans, y: int) -> list[Point]:
    """The nails at both ends of a lane. An edge that stays in its column turns back."""
    left, right = columns[lane.first]
    rightwards = source[0] < left
    enter = left if rightwards else right
    leave = columns[lane.last][1 if rightwards else 0]
    if source[0] == target[0]:
        return [(enter, y), (leave, y), (leave, y + _LOOP_HEIGHT), (enter, y + _LOOP_HEIGHT)]
    return [(x, y) for x, end in ((enter, source), (leave, target)) if end[1] != y]


def _descent(
    location: str, centres: Mapping[str, Point], grid: Grid, lane: Lane, columns: Spans
) -> list[Point]:
    """A nail that leads the way to a distant lane past the locations in between."""
    cell = grid.cells[location]
    if location == grid.hub or not grid.is_obstructed(cell, lane):
        return []
    left, right = columns[cell.column]
    x = right - PADDING if lane.first > cell.column else left + PADDING
    return [(x, centres[location][1] + RADIUS + PADDING)]


def _around(template: Template, centres: Mapping[str, Point]) -> Drawing:
    """Edges and labels for locations whose places are given."""
    sheet = _Sheet()
    for x, y in centres.values():
        sheet.take((x - RADIUS, y - RADIUS), (2 * RADIUS, 2 * RADIUS))
    spots = {}
    for place in template.locations:
        corner = sheet.take_near(labels_above(place, centres[place.id]), labels_size(place))
        spots[place.id] = Spot(centres[place.id], corner)
    routes = {}
    drawn: Counter[frozenset[str]] = Counter()
    for index, edge in enumerate(template.edges):
        ends = frozenset((edge.source, edge.target))
        start, end = sorted((centres[edge.source], centres[edge.target]))
        nails = _loop(start, drawn[ends]) if start == end else _bend(start, end, drawn[ends])
        drawn[ends] += 1
        x, y = nails[0] if nails else _middle(start, end)
        routes[index] = Route(nails, sheet.take_near((x + PADDING, y), labels_size(edge)))
    return Drawing(spots, routes)


def _middle(start: Point, end: Point) -> Point:
    return (start[0] + end[0]) // 2, (start[1] + end[1]) // 2


def _loop(centre: Point, earlier: int) -> tuple[Point, ...]:
    x, y = centre
    reach = _BEND * (earlier + 1)
    return (x + reach // 2, y + reach), (x - reach // 2, y + reach)


def _bend(start: Point, end: Point, earlier: int) -> tuple[Point, ...]:
    """The first edge between two locations is straight. Later ones bend to alternate sides."""
    if not earlier:
        return ()
    scale = (-1) ** earlier * _BEND * ((earlier + 1) // 2) / math.dist(start, end)
    x, y = _middle(start, end)
    return ((x + round(scale * (start[1] - end[1])), y + round(scale * (end[0] - start[0]))),)


class _Sheet:
    """The rectangles that are taken, filed under each line of text that they reach into."""

    def __init__(self) -> None:
        self._taken: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)

    def take(self, corner: Point, size: Size) -> None:
        for line in self._lines(corner[1], size[1]):
            self._taken[line].append((corner[0], corner[0] + size[0]))

    def take_near(self, corner: Point, size: Size) -> Point:
        """Take the nearest free rectangle straight above or below."""
        x, y = corner
        shift = 0
        while not self._is_free((x, y + shift), size):
            shift = -shift if shift < 0 else -shift - LINE_HEIGHT
        self.take((x, y + shift), size)
        return x, y + shift

    def _is_free(self, corner: Point, size: Size) -> bool:
        return not any(
            corner[0] < right and left < corner[0] + size[0]
            for line in self._lines(corner[1], size[1])
            for left, right in self._taken[line]
        )

    @staticmethod
    def _lines(top: int, height: int) -> range:
        return range(top // LINE_HEIGHT, (top + height - 1) // LINE_HEIGHT + 1)
