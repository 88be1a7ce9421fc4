"""A scenario as plain dictionaries, lists and text, which is what every kind of file becomes.

Scalars stay text, since only the schema knows whether `1.10` is an id or a number.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from twin.model.errors import InputError
from twin.readers.faults import FaultError, KeyPath


class Null(str):
    """YAML's "no value". It keeps its spelling, because a task may be called `null`."""


class Place(NamedTuple):
    """A file, and a position in it such as "line 12" or "sheet 'Tasks', row 4"."""

    file: str
    position: str | None = None

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, self.file, self.position)


@dataclass(frozen=True)
class Document:
    """`data` has the keys of a scenario file. It shares nothing between its parts, so any one
    value can be changed alone. `places` says where values were written, for messages."""

    data: Any
    path: Path
    notes: tuple[str, ...] = ()
    places: Mapping[KeyPath, Place] = field(default_factory=dict, repr=False)
    order_assumed: bool = False

    def place(self, path: KeyPath) -> Place:
        """That of the value, or of the nearest one around it that has one."""
        around = (path[:length] for length in range(len(path), -1, -1))
        return next((self.places[at] for at in around if at in self.places), Place(str(self.path)))

    def error(self, fault: FaultError) -> InputError:
        return self.place(fault.path).error(fault.cause, fault.remedy)


def section(value: Any) -> dict[str, Any]:
    """The keys under a key, of which there are none if it is absent or null."""
    return value if isinstance(value, dict) else {}
