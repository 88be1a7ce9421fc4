"""A network of timed automata as UPPAAL stores it: a graph whose labels are source text."""

from dataclasses import dataclass
from typing import Literal

LocationKind = Literal["normal", "urgent", "committed"]
Point = tuple[int, int]


@dataclass(frozen=True)
class Location:
    """`id` is unique within the template. Queries can name only a location with a `name`."""

    id: str
    name: str = ""
    invariant: str = ""
    kind: LocationKind = "normal"
    comment: str = ""
    position: Point | None = None


@dataclass(frozen=True)
class Edge:
    """`source` and `target` are location ids."""

    source: str
    target: str
    select: str = ""
    guard: str = ""
    sync: str = ""
    update: str = ""
    comment: str = ""


@dataclass(frozen=True)
class Template:
    name: str
    locations: tuple[Location, ...]
    initial: str
    edges: tuple[Edge, ...] = ()
    parameters: str = ""
    declaration: str = ""


@dataclass(frozen=True)
class Query:
    formula: str
    comment: str = ""


@dataclass(frozen=True)
class Network:
    declaration: str
    templates: tuple[Template, ...]
    system: str
    queries: tuple[Query, ...] = ()
