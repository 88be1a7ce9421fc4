"""Any kind of file as a `Document`."""

import os
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

from twin.model.errors import InputError
from twin.model.table_options import TableOptions
from twin.readers import sheets
from twin.readers.benchmarks import read_alb, read_in2
from twin.readers.document import Document, Null
from twin.readers.faults import FaultError, listing, quote
from twin.readers.scenario.parsing import parse_yaml
from twin.readers.scenario.validation import unit_of
from twin.readers.tables import read_table

_READERS = {
    **dict.fromkeys((".yaml", ".yml", ".json"), parse_yaml),
    ".alb": read_alb,
    ".in2": read_in2,
}


def load_document(path: Path, options: TableOptions | None = None) -> Document:
    """The document needs no other file: the tasks of a table that it names are part of it."""
    options, suffix = options or TableOptions(), path.suffix.lower()
    if suffix in sheets.SUFFIXES:
        return read_table(path, options)
    if suffix not in _READERS:
        remedy = (
            f"Give a file whose name ends in one of {', '.join([*_READERS, *sheets.SUFFIXES])}."
        )
        raise InputError("This kind of file cannot be read.", remedy, str(path))
    document = _READERS[suffix](path)
    if isinstance(document.data, dict) and type(document.data.get("tasks")) is str:
        try:
            return _with_table(document, options)
        except FaultError as fault:
            raise document.error(fault) from None
    if given := list(_given(options)):
        cause = f"This is no task table and names none, so {', '.join(given)} cannot apply."
        raise InputError(cause, "Leave that out.", str(path))
    return document


def _given(options: TableOptions) -> Iterator[str]:
    for name in (field.name for field in fields(options)):
        if getattr(options, name) != getattr(TableOptions(), name):
            yield "--column" if name == "columns" else "--" + name.replace("_", "-")


def _with_table(document: Document, options: TableOptions) -> Document:
    """The table brings its tasks, and whatever else the scenario does not state."""
    unit = unit_of(document.data)
    table = read_table(_table_path(document.data["tasks"], document.path.parent), options, unit)
    own = {key for key, value in document.data.items() if not isinstance(value, Null)} - {"tasks"}
    offered = [key for key in table.data if key not in ("format", "unit")]
    taken = {key: table.data[key] for key in offered if key not in own}
    notes = (*document.notes, *table.notes)
    if replaced := [key for key in offered if key in own]:
        notes += (f"The scenario's {listing(replaced)} stand in place of the table's.",)
    places = {path: place for path, place in table.places.items() if path and path[0] in taken}
    places = {**document.places, **places}
    return Document(document.data | taken, document.path, notes, places, table.order_assumed)


def _table_path(written: str, folder: Path) -> Path:
    path = folder / written.strip().replace("\\", "/")
    if path.suffix.lower() not in sheets.SUFFIXES:
        remedy = f"List the tasks, or name a file that ends in one of {', '.join(sheets.SUFFIXES)}."
        raise FaultError(f"{quote(written)} is not a task table.", remedy, ("tasks",))
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        remedy = "Give its path from the folder of the scenario file."
        raise FaultError(f"The task table {quote(written)} was not found.", remedy, ("tasks",))
    return path
