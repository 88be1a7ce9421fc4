"""Variants as they are asked for: those that a scenario lists, and grids of values."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from twin.readers.changes import values
from twin.readers.document import Document, Place
from twin.readers.faults import located
from twin.readers.scenario.validation import validate

Kind = Literal["set", "move", "scale"]


@dataclass(frozen=True)
class Edit:
    """`subject` is the path to set, or what to move or scale."""

    kind: Kind
    subject: str
    value: Any
    place: Place

    @property
    def label(self) -> str:
        return self.subject if self.kind == "set" else f"{self.kind} {self.subject}"

    def __str__(self) -> str:
        return f"{self.label}={values.written(self.value)}"


@dataclass(frozen=True)
class Plan:
    """Without a word on `rebalance`, a change of the target decides."""

    name: str
    place: Place
    edits: tuple[Edit, ...] = ()
    rebalance: bool | None = None
    max_moves: int | None = None


def listed(document: Document) -> list[Plan]:
    """For a document that is known to be valid."""
    file, _ = validate(document.data)
    plans = []
    for index, entry in enumerate(file.variants):
        kinds: dict[Kind, Mapping[str, Any]]
        kinds = {"set": entry.set, "move": entry.move, "scale": entry.scale}
        edits = tuple(
            Edit(kind, subject, value, document.place(("variants", index, kind, subject)))
            for kind, changes in kinds.items()
            for subject, value in changes.items()
        )
        place = document.place(("variants", index))
        plans.append(Plan(entry.name, place, edits, entry.rebalance, entry.max_moves))
    return plans


def grid(axes: Mapping[Kind, Mapping[str, object] | None]) -> list[Plan]:
    """Every combination of the values. The last axis changes fastest."""
    choices = [
        _choices(kind, subject, given)
        for kind, subjects in axes.items()
        for subject, given in (subjects or {}).items()
    ]
    if (count := math.prod(map(len, choices))) > values.MOST_VARIANTS:
        raise values.too_many(count).at(None)
    plans = {}
    for edits in itertools.product(*choices) if choices else ():
        name = ", ".join(map(str, edits))
        plans[name] = Plan(name, Place(name), edits)
    return list(plans.values())


def _choices(kind: Kind, subject: str, given: object) -> list[Edit]:
    place = Place(f"--{kind} {subject}")
    with located(*place):
        return [Edit(kind, subject, value, place) for value in values.alternatives(given)]
