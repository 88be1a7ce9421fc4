"""The stations that a table's station column proposes."""

import re
from bisect import bisect
from collections.abc import Mapping, Sequence
from typing import Any

from twin.readers.faults import quote
from twin.readers.sheets import Row, is_error
from twin.readers.tables.columns.choices import Columns
from twin.readers.tables.draft import Draft
from twin.readers.tables.layout import Table
from twin.readers.tables.notation.durations import broken_formula
from twin.readers.tables.notation.references import DITTO, is_none


def stations_below(headings: Mapping[int, str], rows: Sequence[Row]) -> list[str]:
    """Each row's station, by the nearest heading above it."""
    numbers = [0, *headings]
    return [headings.get(numbers[bisect(numbers, row.number) - 1], "") for row in rows]


def station_names(columns: Columns, listed: Sequence[str]) -> tuple[list[str], bool]:
    """Each row's station, and whether blanks were taken to continue the station above."""
    table, column = columns.table, columns.one("station")
    if column is None:
        return [""] * len(table.rows), False
    spellings = {_loose(name): name for name in listed}
    names: list[str] = []
    for row in table.rows:
        text = table.sheet.merged_text(row, column)
        if is_error(text) and text not in listed:
            raise broken_formula(text).at(*table.sheet.place(row))
        text = names[-1] if text in DITTO and names and text not in listed else text
        blank = is_none(text) and text != "0"
        names.append(
            text if text in listed else "" if blank else spellings.setdefault(_loose(text), text)
        )
    _refuse_lists(table, names, listed)
    named = list(filter(None, names))
    # That is how merged cells look once saved as text.
    headings = names[0] and 1 < len(set(named)) == len(named) <= len(names) / 2 and not listed
    if headings:
        for index in range(1, len(names)):
            names[index] = names[index] or names[index - 1]
    return names, bool(headings)


def _refuse_lists(table: Table, names: Sequence[str], listed: Sequence[str]) -> None:
    """ "1, 2" is no further station."""
    known = set(map(_loose, names))
    for row, name in zip(table.rows, names, strict=True):
        parts = re.split(r"\s*[,;/&+]\s*", name)
        if parts[1:] and name not in listed and all(_loose(part) in known for part in parts):
            remedy = "Give one station. For parallel stations, add a column 'copies'."
            raise table.error(f"{quote(name)} names several stations.", remedy, row)


def add_stations(draft: Draft, columns: Columns, ids: Sequence[str], names: Sequence[str]) -> str:
    """Joins them with those of a stations sheet, and says how they were put in order."""
    table = columns.table
    old = draft.take("stations")
    entries: dict[str, dict[str, Any]] = {entry["name"]: entry for entry, _ in old}
    places = {entry["name"]: place for entry, place in old}
    if any(names) and [entry.pop("tasks") for entry in entries.values() if "tasks" in entry]:
        draft.unused.append("the tasks on the sheet of stations")
    for row, id, name in zip(table.rows, ids, names, strict=True):
        if name:
            entry = entries.setdefault(name, {"name": name})
            places.setdefault(name, table.sheet.place(row))
            if not columns["product"] or id not in entry.get("tasks", ()):
                entry.setdefault("tasks", []).append(id)
            for copies in filter(None, map(row.text, columns["copies"])):
                if entry.setdefault("copies", copies) != copies:
                    cause = f"Station {quote(name)} has {entry['copies']} copies elsewhere."
                    raise table.error(cause, "Give one number for each station.", row)
    listed = [entry["name"] for entry, _ in old]
    natural = len(entries) > len(old) and _is_numbered(list(entries)) and listed == _sorted(listed)
    for name in _sorted(list(entries)) if natural else entries:
        draft.append(("stations",), entries[name], places[name])
    if natural or len(entries) == len(old):
        return ""
    return "stations stand in the order in which they first appear"


def _loose(name: str) -> str:
    whole = re.fullmatch(r"0*(\d+)(?:\.0)?", name)
    return whole[1] if whole else " ".join(name.casefold().split())


def _is_numbered(names: Sequence[str]) -> bool:
    """All have the same text before a number, or before a last single letter."""
    stems = {
        re.split(r"\d|(?<![^\W_])[a-z]$", _loose(name), maxsplit=1)[0].strip(" -_")
        for name in names
    }
    return len(stems) == 1


def _sorted(names: Sequence[str]) -> list[str]:
    def key(name: str) -> list[str]:
        return [
            part.strip(" -_").zfill(20) if part.isdigit() else part.strip(" -_")
            for part in re.split(r"(\d+)", _loose(name))
        ]

    return sorted(names, key=key)
