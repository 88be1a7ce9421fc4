"""Restrictions on where tasks may go."""

from dataclasses import dataclass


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


Rule = Allowed | Together | Apart
