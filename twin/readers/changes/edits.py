"""Changes made to a document's data, with notes where one does less or more than it seems to."""

from collections.abc import Iterator
from copy import deepcopy
from fractions import Fraction
from typing import Any

from twin.readers.changes import paths, values
from twin.readers.changes.paths import is_empty, value_at
from twin.readers.faults import FaultError, KeyPath, listing, quote, require_known
from twin.readers.numbers import Numbers
from twin.readers.scenario.values import scalar

_TIMES = ("time", "mtbf", "mttr")
_BETWEEN_STATIONS = ("buffer_after", "transfer_after")


class Editor:
    """Works on a copy. `changed` has every place that was set."""

    def __init__(self, data: Any) -> None:
        self.data = deepcopy(data)
        self.changed: list[KeyPath] = []
        self._notes: list[str] = []

    def set(self, path: str, value: Any, within: KeyPath = ()) -> None:
        """Keys with values change those keys alone, but a time is replaced as a whole."""
        # From the last on, since a null takes its entry out of a list.
        for place in reversed(paths.locate(self.data, path, within)):
            if isinstance(value, dict) and value and not _is_time(place):
                for key, item in value.items():
                    self.set(key, item, place)
            else:
                self._put(place, deepcopy(value))

    def move(self, task: str, station: Any) -> None:
        id = paths.task_ids(self.data)[paths.index_of("task", task, paths.task_ids(self.data))]
        target = paths.index_of("station", station, paths.station_names(self.data))
        for position in range(len(self.data["stations"])):
            others = [each for each in self._tasks_at(position) if each != id]
            self.set("tasks", others + [id] * (position == target), ("stations", position))

    def scale(self, subject: str, value: Any) -> None:
        """Every time of a task, of a station's tasks, or of all tasks."""
        factor = values.percentage(value)
        factor = Numbers().number(scalar(value)) if factor is None else factor
        ids, stations = paths.task_ids(self.data), paths.station_names(self.data)
        subject = scalar(subject)
        if subject in ids:
            chosen = [subject]
        elif subject == paths.EVERY:
            chosen = ids
        else:
            require_known("task or station", subject, [*ids, *stations])
            chosen = self._tasks_at(stations.index(subject))
        for id, task in zip(ids, self.data["tasks"], strict=True):
            if id in chosen:
                _scale_times(task, factor)

    def notes(self) -> Iterator[str]:
        yield from self._notes
        estimates = []
        for place in self.changed:
            yield from self._on_stations(place)
            match place:
                case ("tasks", int(index), "time" | "times", *_) if self._has_operations(index):
                    estimates.append(paths.task_ids(self.data)[index])
        if estimates:
            yield (
                f"The 'time' of {listing(dict.fromkeys(estimates))} is only the estimate for "
                "balancing: the operations take as long as before. Use scale to change them too."
            )

    def _put(self, place: KeyPath, value: Any) -> None:
        parent, key = value_at(self.data, place[:-1]), place[-1]
        old = value_at(self.data, place)
        old = paths.inherited(self.data, place) if is_empty(old) else old
        if place == ("tasks",) and type(value) is str:
            raise FaultError("A variant cannot load another task table.", "Run that file itself.")
        if key != "name" and (factor := values.percentage(value)) is not None:
            if is_empty(old):
                cause = f"{quote(str(key))} has no value to change by a percentage."
                raise FaultError(cause, "Give the value itself.")
            value = values.scaled(old, factor)
        elif key == "time" and isinstance(old, dict) and not isinstance(value, dict):
            self._notes.append(
                "A fixed time replaces one that varied. A percentage, or scale, keeps the spread."
            )
        if isinstance(key, int) and is_empty(value):
            self._remove(place[:-1], key)
            return
        parent[key] = value
        self.changed.append(place)
        if place == ("target", "cycle_time") and not is_empty(value):
            self._drop_demand()

    def _remove(self, entries: KeyPath, index: int) -> None:
        """A task leaves its station as well."""
        if entries == ("tasks",):
            id = paths.task_ids(self.data)[index]
            for position, _ in enumerate(paths.station_names(self.data)):
                if id in (tasks := self._tasks_at(position)):
                    self.data["stations"][position]["tasks"] = [t for t in tasks if t != id]
        del value_at(self.data, entries)[index]
        self.changed = [each for each in self.changed if each[: len(entries)] != entries]

    def _drop_demand(self) -> None:
        if not is_empty(self.data["target"].pop("demand", None)):
            self.data["target"].pop("available_time", None)
            self._notes.append("The cycle time replaces the target's demand.")

    def _tasks_at(self, position: int) -> list[str]:
        tasks = value_at(self.data, ("stations", position, "tasks"))
        if is_empty(tasks):
            return []
        return [scalar(id) for id in (tasks if isinstance(tasks, list) else [tasks])]

    def _has_operations(self, index: int) -> bool:
        task = self.data["tasks"][index]
        return any(isinstance(task.get(key), list) for key in ("operations", "routes"))

    def _on_stations(self, place: KeyPath) -> Iterator[str]:
        names = paths.station_names(self.data)
        if place[:2] == ("stations", len(names) - 1) and place[-1] in _BETWEEN_STATIONS:
            if not any(each[-1] == place[-1] and each != place for each in self.changed):
                yield f"{quote(names[-1])} is the last station, so its {place[-1]} changes nothing."
            return
        own = paths.at_a_station(place)
        if own is None:
            return
        reached = names[:-1] if own[0] in _BETWEEN_STATIONS else names
        keeping = [n for at, n in enumerate(reached) if _states(self.data["stations"][at], own)]
        path, remedy = ".".join(map(str, place)), f"Set stations.*.{'.'.join(map(str, own))}"
        if keeping and keeping == reached:
            yield f"{path} changes nothing at these stations: each has its own value. {remedy}."
        elif keeping:
            yield f"{path} does not reach {listing(keeping)}, with a value of its own. {remedy}."


def _is_time(place: KeyPath) -> bool:
    return place[-1] in _TIMES or place[-2:-1] == ("times",)


def _states(station: Any, path: KeyPath) -> bool:
    """Whether the station has a value of its own there. A null is one only where it removes."""
    for key in path:
        if not isinstance(station, dict) or key not in station:
            return False
        station = station[key]
        if is_empty(station):
            return key in ("failures", "cost_limit", "initial_mode")
        if key in (*_TIMES, "changeovers"):
            break
    return True


def _scale_times(node: Any, factor: Fraction) -> None:
    if isinstance(node, list):
        for each in node:
            _scale_times(each, factor)
    elif isinstance(node, dict):
        for key in node.keys() & {"time", "times"}:
            node[key] = values.scaled(node[key], factor)
        _scale_times([node.get("operations"), node.get("routes")], factor)
