"""Restrictions on where tasks may go."""

from dataclasses import dataclass
from fractions import Fraction

MACHINE_TYPES = "machine_types"
TOOL_TYPES = "tool_types"
COUNTED = (MACHINE_TYPES, TOOL_TYPES)


@dataclass(frozen=True)
class Allowed:
    """The task lies at one of these positions, counted from 1."""

    task: str
    stations: tuple[int, ...]


@dataclass(frozen=True)
class Together:
    tasks: tuple[str, ...]


@dataclass(frozen=True)
class Apart:
    """No two of the tasks share a station."""

    tasks: tuple[str, ...]


@dataclass(frozen=True)
class Limit:
    """A station holds at most `max`: of types that are `COUNTED`, or else of a task attribute.

    `stations` are the positions where it holds, counted from 1. Without any it holds at all.
    """

    subject: str
    max: Fraction
    stations: tuple[int, ...] = ()


Rule = Allowed | Together | Apart | Limit
