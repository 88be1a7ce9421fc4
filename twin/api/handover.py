"""A result's line as the sheets of a scenario, for the user to edit and validate."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, repeat
from typing import Any

from twin.model.errors import InputError
from twin.model.results import Result, Sheet, StationResult
from twin.model.scenario import Scenario
from twin.readers import Document, to_sheets
from twin.readers.document import section
from twin.readers.scenario.products import mix_entries


def with_sheets(result: Result, document: Document, scenario: Scenario) -> Result:
    """`scenario` is the document with the command's options, which the sheets then hold too."""
    if not result.stations:
        return result
    data = _with_options(document.data, scenario)
    data["stations"] = _stations(data.get("stations"), result.stations)
    try:
        sheets = to_sheets(replace(document, data=data))
    except InputError as error:
        note = f"The workbook has no Assignment sheet. {error.cause}"
        return replace(result, notes=(*result.notes, note))
    found = (Sheet(name, tuple(map(tuple, rows))) for name, rows in sheets.items())
    return replace(result, sheets=tuple(found))


def _with_options(read: dict[str, Any], scenario: Scenario) -> dict[str, Any]:
    data = read | {
        "simulation": section(read.get("simulation")) | {"seed": scenario.simulation.seed}
    }
    if scenario.line.max_copies > 1 or "max_copies" in section(read.get("line")):
        data["line"] = section(read.get("line")) | {"max_copies": scenario.line.max_copies}
    if (target := scenario.target) and target.demand is None:
        aims = {"cycle_time": target.cycle_time, "stations": target.stations}
        data["target"] = {key: value for key, value in aims.items() if value is not None}
    return data | mix_entries(scenario.mix) if scenario.mix else data


def _stations(proposed: Any, stations: Sequence[StationResult]) -> list[dict[str, Any]]:
    """Equipment stays with its position."""
    entries = chain(proposed if isinstance(proposed, list) else (), repeat(None))
    return [
        section(entry) | {"name": each.name, "tasks": list(each.tasks), "copies": each.copies}
        for each, entry in zip(stations, entries, strict=False)
    ]
