"""The sheets that hold the rest of a scenario. Their headers are a scenario file's keys."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from twin.model.units import Unit
from twin.readers import limits, vocabulary
from twin.readers.document import Null, Place
from twin.readers.faults import FaultError, located, quote, require_known
from twin.readers.sheets import Cell, Row, Sheet, cell_text, is_error
from twin.readers.tables.draft import Draft, put
from twin.readers.tables.notation.durations import Durations, broken_formula, is_duration
from twin.readers.tables.notation.headers import read_header
from twin.readers.tables.notation.nested import nested_value
from twin.readers.tables.tasks import listed


class Layout(NamedTuple):
    """A sheet is taken only if it has the `required` headers."""

    required: tuple[str, ...]
    optional: tuple[str, ...]


LAYOUTS = {
    "settings": Layout(("setting", "value"), ()),
    "products": Layout(("product",), ("share",)),
    "stations": Layout(
        ("station",),
        (
            *("copies", "buffer_after", "failures.mtbf", "failures.mttr", "scrap"),
            *("transfer_after", "failures", "machines", "cell"),
        ),
    ),
    "machines": Layout(("machine",), ("count", "initial_mode", "cost_limit")),
    "changeovers": Layout(("machine", "from", "to", "time"), ("cost",)),
    "operations": Layout(
        ("task", "machine"),
        ("time", "mode", "cost", "route", "id", "after", "name", "times", "modes"),
    ),
    "rules": Layout((), ("task", "station", "stations", "together", "apart", "limit", "max")),
}
LISTS = {"after", "tasks", "stations", "together", "apart"}
NAMES = {"setting", "product", "station", "machine", "task", "route", "from", "to", "mode", "id"}
NAMES |= {"name", "initial_mode", "limit"}
_TIMES = {"time", "failures.mtbf", "failures.mttr", "transfer_after"}
_ALIASES = {"mtbf": "failures.mtbf", "mttr": "failures.mttr", "buffer": "buffer_after"}
_SHARES = ("demand", "mix", "volume", "quantity")

Record = tuple[dict[str, Any], Place]


class Part:
    """One such sheet."""

    def __init__(self, kind: str, sheet: Sheet, header: Row, keys: Mapping[int, str]) -> None:
        self.kind, self.sheet, self._header, self._keys = kind, sheet, header, keys
        self._rows = [row for row in sheet.rows if row.number > header.number]

    @property
    def unused(self) -> list[str]:
        columns = [each for each in range(len(self._header.cells)) if each not in self._keys]
        filled = [each for each in columns if any(row.cells[each] != "" for row in self._rows)]
        return [f"{quote(self._header.text(e))} on {quote(self.sheet.name or '')}" for e in filled]

    def records(self, unit: Unit = "s") -> Iterator[Record]:
        figures = [each for each, key in self._keys.items() if key not in NAMES | LISTS]
        durations = Durations([row.cells[e] for row in self._rows for e in figures], unit, None)
        for row in self._rows:
            record: dict[str, Any] = {}
            place = self.sheet.place(row)
            with located(*place):
                for column, key in self._keys.items():
                    if row.cells[column] != "":
                        value = self._value(row.cells[column], column, durations)
                        put(record, tuple(key.split(".")), value)
                required = LAYOUTS[self.kind].required[: 1 if self.kind == "settings" else None]
                if record and (missing := [key for key in required if key not in record]):
                    raise FaultError(f"The {quote(missing[0])} is missing.", "Fill it in.")
            if record:
                yield record, place

    def _value(self, cell: Cell, column: int, durations: Durations) -> Any:
        key, text = self._keys[column], cell_text(cell)
        if is_error(text):
            raise broken_formula(text)
        if key in LISTS:
            return listed(text)
        if key in NAMES:
            return text
        if text.startswith(("{", "[", '"')):
            return nested_value(text)
        if key in _TIMES and text != "null":
            return durations.time(cell, read_header(f"time {self._header.text(column)}").unit)
        if isinstance(cell, str) and text.isdecimal():
            return text
        if is_duration(cell) and (not isinstance(cell, str) or re.fullmatch(r"[\d.,]+", text)):
            return durations.time(cell, None) if ":" in text else durations.number(cell)
        return Null(text) if text == "null" else text


def find_part(sheet: Sheet) -> Part | None:
    kind = vocabulary.meaning("sheets", sheet.name or "")
    if kind not in LAYOUTS:
        return None
    layout = LAYOUTS[kind]
    spellings = _spellings(layout)
    for row in sheet.rows[: limits.TITLE_ROWS]:
        texts = (re.sub(r"[(\[].*", "", row.text(column)) for column in range(len(row.cells)))
        found = enumerate(spellings.get(vocabulary.squeeze(text)) for text in texts)
        keys = {column: key for column, key in found if key}
        if keys and set(layout.required) <= set(keys.values()):
            keys |= dict.fromkeys(_task_lists(sheet, row) if kind == "stations" else (), "tasks")
            return Part(kind, sheet, row, keys)
    return None


def _task_lists(sheet: Sheet, header: Row) -> Iterator[int]:
    """A column "Tasks" may also just count them."""
    for column in range(len(header.cells)):
        is_headed = read_header(header.text(column)).kinds - {"filler"} == {"task"}
        if is_headed and any(len(listed(row.text(column))) > 1 for row in sheet.rows):
            yield column


def _spellings(layout: Layout) -> dict[str, str]:
    keys = (*layout.required, *layout.optional)
    aliases = _ALIASES | dict.fromkeys(_SHARES, "share") | {"model": "product", "task id": "task"}
    if len(layout.required) == 1:
        aliases["name"] = layout.required[0]
    spellings = {alias: key for alias, key in aliases.items() if key in keys}
    return {vocabulary.squeeze(t): key for t, key in (spellings | {k: k for k in keys}).items()}


def add_settings(draft: Draft, records: Sequence[Record]) -> None:
    for record, place in records:
        path = tuple("_".join(key.casefold().split()) for key in record["setting"].split("."))
        if path[0] in ("tasks", *LAYOUTS):
            cause = f"{quote(path[0])} is no setting."
            raise place.error(cause, "Put it on a sheet of its own.")
        if "value" in record:
            draft.put(path, record["value"], place)


def add_products(draft: Draft, records: Sequence[Record]) -> None:
    shared = any("share" in record for record, _ in records)
    for record, place in records:
        if shared:
            share = record.get("share", "")
            share = share.rstrip(" %") if isinstance(share, str) else share
            draft.put(("products", record["product"]), share, place)
        else:
            draft.append(("products",), record["product"], place)


def add_equipment(draft: Draft, records: Mapping[str, Sequence[Record]]) -> None:
    for record, place in records.get("machines", ()):
        draft.put(("machines", record.pop("machine")), record, place)
    for record, place in records.get("changeovers", ()):
        draft.append(("machines", record.pop("machine"), "changeovers"), record, place)
    for record, place in records.get("rules", ()):
        draft.append(("rules",), record, place)
    names = set()
    for record, place in records.get("stations", ()):
        if (name := record.pop("station")) in names:
            raise place.error(f"The station {quote(name)} appears twice.", "Keep one row.")
        names.add(name)
        draft.append(("stations",), {"name": name, **record}, place)


def add_operations(draft: Draft, records: Sequence[Record], index: Mapping[str, int]) -> None:
    """A task's operations run in the order of their rows. `route` tells alternatives apart."""
    routes: dict[str, dict[str, list[Record]]] = {}
    for record, place in records:
        with located(*place):
            require_known("task", record["task"], index)
        own = routes.setdefault(record.pop("task"), {})
        own.setdefault(record.pop("route", "1"), []).append((record, place))
    for id, own in routes.items():
        task = ("tasks", index[id])
        for number, route in enumerate(own.values()):
            if len(own) > 1:
                draft.append((*task, "routes"), [], route[0][1])
            for record, place in route:
                path = (*task, "routes", number) if len(own) > 1 else (*task, "operations")
                draft.append(path, record, place)
