"""A document as the sheets of a workbook that reads back as the same scenario."""

from collections.abc import Iterator, Sequence
from typing import Any

from twin.readers.document import Document, Null
from twin.readers.scenario.build import build_scenario
from twin.readers.scenario.values import scalar
from twin.readers.scenario.writing import flow_text, text_of
from twin.readers.sheets import cell_text
from twin.readers.sheets.writing import Rows
from twin.readers.tables.columns.times import product_header
from twin.readers.tables.notation.durations import is_duration
from twin.readers.tables.notation.references import is_none, split_list
from twin.readers.tables.parts import LAYOUTS, LISTS, NAMES

_Record = dict[str, Any]
_LISTS = {*LISTS, "predecessors", "tools", "applies to"}
_TEXTS = {*NAMES, "category"}


class _Quoted(str):
    """Text that its cell holds in quotes."""


def to_sheets(document: Document, every_sheet: bool = False) -> dict[str, Rows]:
    """The sheet "Assignment" comes first. Empty sheets are left out, unless all are wanted."""
    scenario, data = build_scenario(document), document.data
    stations = [
        {**_stated(entry), "station": station.name}
        for entry, station in zip(_items(data, "stations"), scenario.proposal, strict=True)
    ]
    machines = {name: _stated(e) for name, e in _stated(data).get("machines", {}).items()}
    records: dict[str, list[_Record]] = {
        "settings": list(_settings(data, scenario.name, scenario.unit)),
        "products": _products(data.get("products")),
        "stations": [*map(_station, stations, _items(data, "stations"))],
        "machines": [{"machine": name, **entry} for name, entry in machines.items()],
        "changeovers": [
            {"machine": name, **change}
            for name, entry in machines.items()
            for change in _items(entry, "changeovers")
        ],
        "operations": list(_operations(data["tasks"])),
        "rules": _items(data, "rules"),
    }
    sheets = {"Assignment": _assignment(data["tasks"], stations, scenario.unit)}
    for kind, (required, optional) in LAYOUTS.items():
        if records[kind] or every_sheet:
            sheets[kind.capitalize()] = _rows(records[kind], [*required, *optional])
    return sheets


def _assignment(tasks: Sequence[_Record], stations: Sequence[_Record], unit: str) -> Rows:
    where: dict[str, list[str]] = {}
    for station in stations:
        for id in _items(station, "tasks"):
            where.setdefault(scalar(id), []).append(station["station"])
    time = f"time ({unit})"
    records = [
        {
            "id": scalar(task["id"]),
            "name": given.get("name"),
            time: given.get("time"),
            "predecessors": given.get("after"),
            "station": station,
            **{product_header(name): t for name, t in given.get("times", {}).items()},
            "applies to": given.get("products"),
            "category": given.get("category"),
            "tools": given.get("tools"),
            **{f"attribute: {name}": n for name, n in given.get("attributes", {}).items()},
        }
        for task, given in zip(tasks, map(_stated, tasks), strict=True)
        for station in where.get(scalar(task["id"]), [""])
    ]
    used = [key for record in records for key, value in record.items() if value not in (None, [])]
    return _rows(
        records, list(dict.fromkeys(["id", "name", time, "predecessors", "station", *used]))
    )


def _settings(data: _Record, name: str, unit: str) -> Iterator[_Record]:
    own = {key: value for key, value in data.items() if key not in ("tasks", *LAYOUTS)}
    for key, value in _flat(own | {"format": "1", "name": name, "unit": unit}):
        # A name such as 1.2.3 or 010 must not be taken for a number.
        numeric = key == "name" and not any(map(str.isalpha, name))
        yield {"setting": key, "value": _Quoted(name) if numeric else value}


def _flat(section: _Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in _stated(section).items():
        if isinstance(value, dict) and key not in ("mtbf", "mttr"):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _products(products: Any) -> list[_Record]:
    if isinstance(products, dict):
        return [{"product": name, "share": share} for name, share in products.items()]
    return [{"product": name} for name in products] if isinstance(products, list) else []


def _station(stated: _Record, entry: Any) -> _Record:
    """`failures: null` says more than a missing key."""
    if not isinstance(entry, dict) or "failures" not in entry:
        return stated
    if not _stated(entry["failures"]):
        return stated | {"failures": entry["failures"] or Null("null")}
    return stated | {"failures": None} | dict(_flat(entry["failures"], "failures."))


def _operations(tasks: Sequence[_Record]) -> Iterator[_Record]:
    for task in tasks:
        routes = _items(task, "routes") or [_items(task, "operations")]
        for number, route in enumerate(routes, start=1):
            for operation in route:
                required = {"task": task["id"], "machine": operation["machine"]}
                yield _stated(operation) | required | {"route": number if routes[1:] else None}


def _stated(section: Any) -> _Record:
    if not isinstance(section, dict):
        return {}
    return {key: v for key, v in section.items() if v is not None and not isinstance(v, Null)}


def _items(section: _Record, key: str) -> list[Any]:
    value = _stated(section).get(key, [])
    return value if isinstance(value, list) else [value]


def _rows(records: Sequence[_Record], keys: Sequence[str]) -> Rows:
    return [keys, *([_cell(key, record.get(key)) for key in keys] for record in records)]


def _cell(key: str, value: Any) -> str | float:
    if value is None or value == []:
        return ""
    if key in _LISTS:
        return _list_cell(
            [scalar(item) for item in (value if isinstance(value, list) else [value])]
        )
    if isinstance(value, dict | list | _Quoted):
        return flow_text(value, quoted=isinstance(value, _Quoted))
    text = text_of(value).strip()
    if key in _TEXTS or isinstance(value, Null):
        return text
    if text.replace(".", "", 1).isdecimal() and cell_text(float(text)) == text:
        return float(text)
    mistakable = text.startswith(("{", "[", '"', "#")) or (is_duration(text) and "," in text)
    return flow_text(text, quoted=True) if mistakable or text == "null" else text


def _list_cell(items: Sequence[str]) -> str:
    plain = all(
        split_list(item) == [item]
        and item[0].isalnum()
        and item[-1].isalnum()
        and not is_none(item)
        for item in items
    )
    return "; ".join(items) if plain else flow_text(items)
