"""A document while it is put together from sheets."""

from dataclasses import dataclass, field
from typing import Any

from twin.readers.document import Place
from twin.readers.faults import FaultError, KeyPath, quote


@dataclass
class Draft:
    """`sheets` names those that were read beside the tasks, and `unused` what was not."""

    data: dict[str, Any] = field(default_factory=dict)
    places: dict[KeyPath, Place] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)

    def put(self, path: KeyPath, value: Any, place: Place) -> None:
        try:
            put(self.data, path, value)
        except FaultError as fault:
            raise fault.at(*place) from None
        self.places[path] = place
        self.places.setdefault(path[:1], place)

    def append(self, path: KeyPath, entry: Any, place: Place) -> None:
        items: Any = self.data
        for key in path[:-1]:
            items = items[key] if isinstance(key, int) else items.setdefault(key, {})
        items = items[path[-1]] if isinstance(path[-1], int) else items.setdefault(path[-1], [])
        self.places[(*path, len(items))] = place
        items.append(entry)

    def take(self, key: str) -> list[tuple[dict[str, Any], Place]]:
        """Removes a list, and returns its entries with their places."""
        return [(entry, self.places[key, i]) for i, entry in enumerate(self.data.pop(key, []))]


def put(data: Any, path: KeyPath, value: Any) -> None:
    for key in path[:-1]:
        data = data.setdefault(key, {}) if isinstance(data, dict) else None
    if not isinstance(data, dict) or path[-1] in data:
        raise FaultError(f"{quote('.'.join(map(str, path)))} is given twice.", "Keep one.")
    data[path[-1]] = value
