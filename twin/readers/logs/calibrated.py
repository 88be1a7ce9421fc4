"""The calibrated copy of a scenario: its document with the changes that a log called for."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from twin.model.calibration import Change
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.units import format_number
from twin.readers.changes import values
from twin.readers.changes.edits import Editor
from twin.readers.changes.paths import is_empty, value_at
from twin.readers.document import Document, section
from twin.readers.faults import quote
from twin.readers.numbers import Numbers
from twin.readers.scenario.build import build_scenario
from twin.readers.scenario.products import mix_entries
from twin.readers.scenario.times import TimeEntry, as_time
from twin.readers.scenario.writing import text_of, to_yaml

_TIME: TypeAdapter[TimeEntry] = TypeAdapter(TimeEntry)


class CalibratedCopy:
    """`scenario` is the document's, with the stations that the log is about as its proposal."""

    def __init__(self, document: Document, scenario: Scenario) -> None:
        self._document, self._scenario = document, scenario

    @property
    def signature(self) -> str:
        """It names the original's place, so a copy that is calibrated in turn is not replaced."""
        place = str(self._document.path.resolve()).encode("utf-8", "backslashreplace")
        return f"twin calibrate {hashlib.sha256(place).hexdigest()[:16]}"

    def document(self, changes: Sequence[Change]) -> Document:
        stations = self._scenario.proposal
        editor = Editor(
            self._document.data | {"stations": list(map(self._entry, range(len(stations))))}
        )
        positions = {station.name: position for position, station in enumerate(stations)}
        for change in changes:
            self._apply(editor, change, positions[change.station])
        return replace(self._document, data=editor.data | self._from_options)

    @cached_property
    def _from_options(self) -> dict[str, Any]:
        """What options changed, so that the copy gives the same line without them."""
        used, read = self._scenario, build_scenario(self._document)
        data: dict[str, Any] = {}
        if used.target and used.target != read.target:
            data["target"] = {key: value for key, value in vars(used.target).items() if value}
        if used.mix and used.mix != read.mix:
            data |= mix_entries(used.mix)
        written: dict[str, Any] = values.plain(data)
        if (seed := used.simulation.seed) != read.simulation.seed:
            settings = section(self._document.data.get("simulation"))
            written["simulation"] = settings | {"seed": str(seed)}
        return written

    def text(self, changes: Sequence[Change], log: Path) -> str:
        document = self.document(changes)
        data = document.data | {"name": f"{self._scenario.name} (calibrated)"}
        comments = "".join(f"# {line}\n" for line in self._comments(changes, log))
        return comments + to_yaml(replace(document, data=data))

    def _comments(self, changes: Sequence[Change], log: Path) -> Iterator[str]:
        yield f"{quote(self._document.path.name)}, calibrated with the log {quote(log.name)}."
        yield f"The next calibration replaces this file while it has this line: {self.signature}"
        for change in changes:
            made = [f"its times are multiplied by {change.factor:g}"] * (change.factor != 1)
            if change.spread is not None:
                made.append(f"its times vary as gamma times, by {100 * change.spread:.3g} % in sum")
            yield f"Station {quote(change.station)}: {', and '.join(made)}."
            yield f"  {change.reason}"
        if not changes:
            yield "No time was changed: the log shows no station to differ."

    def _entry(self, position: int) -> dict[str, Any]:
        """Balanced stations are written down, since other times would be balanced otherwise."""
        station, listed = self._scenario.proposal[position], self._document.data.get("stations")
        entry = listed[position] if isinstance(listed, list) and position < len(listed) else None
        own: dict[str, Any] = {"name": station.name, "tasks": [task.id for task in station.tasks]}
        if station.copies > 1:
            own["copies"] = str(station.copies)
        return own | section(entry) | own

    def _apply(self, editor: Editor, change: Change, position: int) -> None:
        station, factor = self._scenario.proposal[position], text_of(change.factor)
        if change.factor != 1:
            for task in station.tasks:
                editor.scale(task.id, factor)
            _scale_changeovers(editor.data, station, position, Fraction(factor))
        if change.spread is not None:
            entries = [editor.data["tasks"][self._scenario.task_index[t.id]] for t in station.tasks]
            self._spread(entries, change.spread**2 * _work(station) * change.factor)

    def _spread(self, tasks: Sequence[dict[str, Any]], scale: float) -> None:
        """Gamma times of one scale add up to a gamma time."""
        numbers = Numbers(self._scenario.unit)
        for holder, key in (place for task in tasks for place in _durations(task)):
            if mean := float(as_time(_TIME.validate_python(holder[key], context=numbers)).mean):
                sd = format_number(math.sqrt(scale * mean), 4)
                holder[key] = {"distribution": "gamma", "mean": format_number(mean, 7), "sd": sd}


def _work(station: Station) -> float:
    """The sum of a cycle's operations, over the mix."""
    shares = station.mix.shares if station.mix else (Fraction(1),)
    return float(
        sum(
            share * operation.time.mean
            for product, share in enumerate(shares)
            for task in station.for_product(product).tasks
            for operation in task.routes[0]
        )
    )


def _durations(task: dict[str, Any]) -> Iterator[tuple[dict[str, Any], str]]:
    """Where the times stand that are simulated: the operations', or else the task's own."""
    routes = [task.get("operations"), *_listed(task.get("routes"))]
    operations = [each for route in routes for each in _listed(route)]
    for holder in operations or [task]:
        if not is_empty(holder.get("time")):
            yield holder, "time"
        elif isinstance(times := holder.get("times"), dict):
            yield from ((times, product) for product in times)


def _scale_changeovers(data: Any, station: Station, position: int, factor: Fraction) -> None:
    """The line's machines serve every station, so this one gets changeovers of its own."""
    entry = data["stations"][position]
    used = {operation.machine for task in station.tasks for operation in task.operations}
    for name in (each.name for each in station.machines if each.changeovers and each.name in used):
        machines = entry["machines"] = section(entry.get("machines"))
        own = machines[name] = section(machines.get(name))
        listed = own.get("changeovers")
        listed = value_at(data, ("machines", name, "changeovers")) if is_empty(listed) else listed
        own["changeovers"] = [
            each | {"time": values.scaled(each["time"], factor)} for each in _listed(listed)
        ]


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
