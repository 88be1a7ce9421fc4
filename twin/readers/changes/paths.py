"""From a dotted path such as `tasks.bore.time` to the places in a document that it names."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Any

from twin.readers.document import Null
from twin.readers.faults import FaultError, KeyPath, quote, require_known, suggest
from twin.readers.scenario.values import scalar

EVERY = "*"

_LINE_KEYS = {
    "buffer_after": ("line", "buffer"),
    "transfer_after": ("line", "transfer"),
    "scrap": ("line", "scrap"),
    "failures": ("line", "failures"),
    "machines": ("machines",),
    "cell": ("cell",),
}
"""A station's key, and where the line states its default."""
_REPLACED_WHOLE = ("mtbf", "mttr", "changeovers")
_LISTS = ("stations", "rules", "operations", "routes", "changeovers", "breaks")
_FIXED = ("format", "unit", "variants")


def value_at(data: Any, path: KeyPath) -> Any:
    """None where the document states nothing."""
    for key in path:
        if isinstance(key, int):
            data = data[key] if isinstance(data, list) else None
        else:
            data = data.get(key) if isinstance(data, dict) else None
    return data


def is_empty(value: Any) -> bool:
    return value is None or isinstance(value, Null)


def inherited(data: Any, path: KeyPath) -> Any:
    """What a station has from the line."""
    match path:
        case ("stations", int(), str(key), *rest) if key in _LINE_KEYS:
            return deepcopy(value_at(data, (*_LINE_KEYS[key], *rest)))
    return None


def at_a_station(path: KeyPath) -> KeyPath | None:
    """Where a station would state its own value in place of this one of the line."""
    for key, default in _LINE_KEYS.items():
        if path[: len(default)] == default:
            return (key, *path[len(default) :])
    return None


def station_names(data: Any) -> list[str]:
    stations = data.get("stations")
    return [
        f"S{position}" if is_empty(name := value_at(station, ("name",))) else scalar(name)
        for position, station in enumerate(stations if isinstance(stations, list) else [], 1)
    ]


def task_ids(data: Any) -> list[str]:
    tasks = data.get("tasks")
    return [scalar(value_at(task, ("id",))) for task in tasks] if isinstance(tasks, list) else []


def locate(data: Any, path: str, within: KeyPath = ()) -> list[KeyPath]:
    """Sections on the way are created. Unknown keys are left for the schema to find."""
    parts = [part.strip() for part in path.split(".")]
    if not all(parts):
        raise FaultError(f"{quote(path)} is not a path.", "Write it like line.buffer.")
    if not within and parts[0] in _FIXED:
        raise FaultError(f"A variant cannot change {quote(parts[0])}.", "Change the file itself.")
    return list(_walk(data, within, parts))


def _walk(data: Any, here: KeyPath, parts: Sequence[str]) -> Iterator[KeyPath]:
    if not parts:
        yield here
        return
    node = _opened(data, here, parts[0])
    if parts[0] == EVERY:
        for key in range(len(node)) if isinstance(node, list) else list(node):
            yield from _walk(data, (*here, key), parts[1:])
        return
    kind, names = _names(data, here, node)
    # An id may hold dots itself, so the longest known one is taken.
    for length in range(len(parts), 0, -1):
        if (name := scalar(".".join(parts[:length]))) in names:
            yield from _walk(data, (*here, names[name]), parts[length:])
            return
    if kind:
        raise FaultError(f"Unknown {kind} {quote(parts[0])}.", suggest(parts[0], names))
    yield from _walk(data, (*here, parts[0]), parts[1:])


def _opened(data: Any, here: KeyPath, wanted: str) -> Any:
    """The list or the keys at a place."""
    node = value_at(data, here)
    if node is None and here[-1] in _REPLACED_WHOLE:
        node = inherited(data, here)
    if is_empty(node):
        node = [] if here[-1] in _LISTS else {}
    elif here == ("products",) and isinstance(node, list):
        node = dict.fromkeys(node, "1")
    if not isinstance(node, dict | list):
        cause = f"{quote(str(here[-1]))} is a single value, and has no {quote(wanted)}."
        raise FaultError(cause, "End the path there.")
    if wanted == EVERY and not node:
        raise FaultError(f"There is nothing under {quote(str(here[-1]))}.", "Name what you mean.")
    if here:
        value_at(data, here[:-1])[here[-1]] = node
    return node


def _names(data: Any, here: KeyPath, node: Any) -> tuple[str | None, dict[str, str | int]]:
    """What can stand next in the path, and what that is called if nothing else can."""
    if here == ("tasks",):
        return "task", {id: index for index, id in enumerate(task_ids(data))}
    if here == ("stations",):
        return "station", {name: index for index, name in enumerate(station_names(data))}
    if isinstance(node, list):
        return "entry", _entries(node)
    if here[-1:] == ("attributes",):
        used = (value_at(task, ("attributes",)) or () for task in data["tasks"])
        return "attribute", {name: name for names in used for name in names}
    return "product" if here == ("products",) else None, {key: key for key in node}


def _entries(entries: list[Any]) -> dict[str, str | int]:
    """By position from 1. An operation also by a machine, name or id that is its alone."""
    names: dict[str, str | int] = {str(index + 1): index for index in range(len(entries))}
    for key in ("machine", "name", "id"):
        labels = [value_at(entry, (key,)) for entry in entries]
        names |= {
            label: index
            for index, label in enumerate(labels)
            if type(label) is str and labels.count(label) == 1
        }
    return names


def index_of(kind: str, name: Any, names: list[str]) -> int:
    require_known(kind, scalar(name), names)
    return names.index(scalar(name))
