"""Which column holds what, judged by its header."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from twin.model.units import Unit
from twin.readers.faults import listing, quote
from twin.readers.numbers import UNITS
from twin.readers.tables.cells import Table

# Spellings without case, spaces or punctuation. "Task" is the id, or the name beside an id.
_TASK = r"(task|operation|op|(work)?element|activity|step|job)s?"
_HEADERS = {
    "id": rf"({_TASK})?(id|code)",
    "number": rf"({_TASK})?(no|nr|num|number|#)",
    "task": _TASK,
    "name": rf"({_TASK})?name",
    "description": rf"({_TASK})?(description|desc)",
    "time": rf"({_TASK}|standard|std|process|processing|performance)?(times?|duration)|sam|smv",
    "predecessors": (
        rf"(immediate|direct)?(predecessors?({_TASK}|ids?)?|preds?|preceding{_TASK})"
        r"|after|precedence|precededby|dependson|dependencies|prerequisites?"
    ),
}
_MINUTE_HEADERS = ("sam", "smv")


@dataclass(frozen=True)
class Columns:
    """Positions within a row. `unit` is the one that the time's header states."""

    id: int
    name: int | None
    time: int
    predecessors: int | None
    unit: Unit | None

    def unused(self, table: Table) -> list[str]:
        taken = (self.id, self.name, self.time, self.predecessors)
        return [
            header or f"column {index + 1}"
            for index, header in enumerate(table.header.cells)
            if index not in taken and any(row.cells[index] for row in table.rows)
        ]

    def notes(self, table: Table, assumed: Unit) -> Iterator[str]:
        roles = {
            "id": self.id,
            "name": self.name,
            f"time in {self.unit}" if self.unit else "time": self.time,
            "predecessors": self.predecessors,
        }
        taken = ", ".join(
            f"{quote(table.header.cells[index])} as {role}"
            for role, index in roles.items()
            if index is not None
        )
        yield f"Columns taken from {Path(table.file).name}: {taken}."
        if unused := self.unused(table):
            yield f"Columns left unused: {listing(unused)}."
        if self.unit is None:
            yield f"The header states no unit of time, so bare numbers are taken as {assumed}."
        if self.predecessors is None:
            yield "There is no column of predecessors, so each task follows the row above it."


def is_header(cells: Sequence[str]) -> bool:
    roles = {_meaning(cell)[0] for cell in cells}
    return "time" in roles and bool(roles - {"time", "predecessors", None})


def find_columns(table: Table) -> Columns:
    meanings = [_meaning(cell) for cell in table.header.cells]
    roles = [role for role, _ in meanings]
    labels = [role for role in ("id", "number", "task", "name", "description") if role in roles]
    names = [role for role in ("name", "description", "task") if role in labels[1:]]

    def only(role: str) -> int:
        found = [index for index, other in enumerate(roles) if other == role]
        if len(found) > 1:
            rivals = listing([table.header.cells[index] for index in found])
            cause = f"Several columns could be the {role}: {rivals}."
            raise table.error(table.header, cause, "Rename or delete all but one.")
        return found[0]

    columns = Columns(
        id=only(labels[0]),
        name=only(names[0]) if names else None,
        time=only("time"),
        predecessors=only("predecessors") if "predecessors" in roles else None,
        unit=meanings[only("time")][1],
    )
    if columns.predecessors is None and (unused := columns.unused(table)):
        raise table.error(
            table.header,
            f"No column is known to hold the predecessors; not understood: {listing(unused)}.",
            "Head one 'predecessors'. If it is empty, the tasks may run in any order.",
        )
    return columns


def _meaning(header: str) -> tuple[str | None, Unit | None]:
    """A header's role, and the unit if it is a time that states one."""
    words = re.findall(r"[^\W_]+|#", unicodedata.normalize("NFKC", header).casefold())
    whole = "".join(words)
    if words and words[-1] in UNITS:
        rest = "".join(word for word in words[:-1] if word != "in")
        if re.fullmatch(_HEADERS["time"], rest) or (not rest and len(whole) > 3):
            return "time", UNITS[words[-1]]
    role = next((role for role, form in _HEADERS.items() if re.fullmatch(form, whole)), None)
    return role, "min" if whole in _MINUTE_HEADERS else None
