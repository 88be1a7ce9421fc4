"""Where the parts of a template lie in UPPAAL's editor, in pixels, with y growing downwards."""

from collections.abc import Mapping
from dataclasses import dataclass

from twin.automata.network import Edge, Location, Point

# The editor's default font, with a little to spare.
CHARACTER_WIDTH = 8
LINE_HEIGHT = 17
RADIUS = 16
PADDING = 8

Size = tuple[int, int]


@dataclass(frozen=True)
class Spot:
    """A location's centre, and the top left corner of its stack of labels."""

    centre: Point
    labels: Point


@dataclass(frozen=True)
class Route:
    """An edge's bends, and the top left corner of its stack of labels."""

    nails: tuple[Point, ...]
    labels: Point


@dataclass(frozen=True)
class Drawing:
    """`spots` goes by location id, and `routes` by the index of the edge."""

    spots: Mapping[str, Spot]
    routes: Mapping[int, Route]


def text_size(text: str) -> Size:
    lines = text.expandtabs().splitlines()
    return CHARACTER_WIDTH * max(map(len, lines), default=0), LINE_HEIGHT * len(lines)


def labels_size(part: Location | Edge) -> Size:
    if isinstance(part, Location):
        texts = [part.name, part.invariant, part.comment]
    else:
        texts = [part.select, part.guard, part.sync, part.update, part.comment]
    sizes = [text_size(text) for text in texts]
    return max(width for width, _ in sizes), sum(height for _, height in sizes)


def labels_above(location: Location, centre: Point) -> Point:
    width, height = labels_size(location)
    return centre[0] - width // 2, centre[1] - RADIUS - PADDING // 2 - height
