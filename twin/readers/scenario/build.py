"""From a document to a `Scenario`: the entries become the model, and their names are looked up."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from twin.model.scenario import LineSettings, Scenario, SimulationSettings, Target
from twin.model.stations import Station
from twin.model.tasks import Operation, Task
from twin.readers import limits, tables
from twin.readers.faults import (
    FaultError,
    KeyPath,
    listing,
    quote,
    require_distinct,
    with_paths,
)
from twin.readers.integrity import check_tasks
from twin.readers.scenario.document import Document
from twin.readers.scenario.equipment import Equipment
from twin.readers.scenario.rules import build_rules, rule_notes, task_ids
from twin.readers.scenario.schema import (
    OperationEntry,
    ScenarioFile,
    SimulationEntry,
    TargetEntry,
    TaskEntry,
)
from twin.readers.scenario.shifts import check_available_time
from twin.readers.scenario.times import as_time
from twin.readers.scenario.validation import validate


def build_scenario(document: Document) -> Scenario:
    try:
        return _scenario(document)
    except FaultError as fault:
        line = document.line(_as_written(fault.path, document.data))
        raise fault.at(str(document.path), f"line {line}") from None


def _as_written(path: KeyPath, data: Any) -> KeyPath:
    """What the model calls a task's only route may stand in the file as its `operations`."""
    match path:
        case ("tasks", int(index), "routes", 0, *rest) if not data["tasks"][index].get("routes"):
            return ("tasks", index, "operations", *rest)
    return path


def _scenario(document: Document) -> Scenario:
    file, numbers = validate(document.data)
    tasks, task_notes = _tasks(file, document.path.parent)
    equipment = Equipment(file)
    equipment.check(tasks)
    index = {task.id: position for position, task in enumerate(tasks)}
    rules = build_rules(file.rules, tasks)
    notes = (*task_notes, *equipment.notes(tasks), *rule_notes(rules, tasks))
    target, shift = _target(file.target), file.line.shift.shift() if file.line.shift else None
    check_available_time(target, shift, file.unit)
    return Scenario(
        name=file.name or document.path.stem,
        tasks=tasks,
        unit=file.unit,
        target=target,
        rules=rules,
        proposal=tuple(_proposal(file, equipment, tasks, index)),
        default_station=equipment.default_station,
        line=LineSettings(file.line.paced, shift),
        simulation=_simulation(file.simulation),
        notes=(*document.notes, *numbers.notes, *notes),
        source=str(document.path),
    )


def _target(entry: TargetEntry | None) -> Target | None:
    return Target(**entry.given()) if entry and entry.given() else None


def _simulation(entry: SimulationEntry) -> SimulationSettings:
    precision = None if entry.precision is None else float(entry.precision)
    return SimulationSettings(entry.seed, entry.replications, entry.parts, precision)


def _tasks(file: ScenarioFile, folder: Path) -> tuple[tuple[Task, ...], tuple[str, ...]]:
    """The tasks, and notes on how they were read."""
    if isinstance(file.tasks, str):
        table = tables.read_table(_table_path(file.tasks, folder), file.unit)
        return table.tasks, table.notes
    tasks = tuple(_task(entry) for entry in file.tasks)
    check_tasks(tasks)
    averaged = [
        entry.id
        for entry in file.tasks
        if (entry.operations or entry.routes) and not isinstance(entry.time, Fraction | None)
    ]
    note = f"Where a task has operations, only the mean of its 'time' is used: {listing(averaged)}."
    return tasks, (note,) if averaged else ()


def _table_path(written: str, folder: Path) -> Path:
    path = folder / written.replace("\\", "/")
    if path.suffix.lower() not in tables.SUFFIXES:
        remedy = f"List the tasks, or name a file that ends in {' or '.join(tables.SUFFIXES)}."
        raise FaultError(f"{quote(written)} is not a task table.", remedy, ("tasks",))
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        remedy = "Give its path from the folder of the scenario file."
        raise FaultError(f"The task table {quote(written)} was not found.", remedy, ("tasks",))
    return path


def _task(entry: TaskEntry) -> Task:
    after, name = tuple(dict.fromkeys(entry.after)), entry.name or None
    time = None if entry.time is None else as_time(entry.time)
    routes = tuple(tuple(map(_operation, route)) for route in entry.routes or [entry.operations])
    if time and not routes[0]:
        task = Task.manual(entry.id, time, after, name)
    else:
        coarse = time.mean if time else sum((op.time.mean for op in routes[0]), Fraction(0))
        task = Task(entry.id, coarse, routes, after, name)
    tools = tuple(dict.fromkeys(entry.tools))
    return replace(task, attributes=tuple(entry.attributes.items()), tools=tools)


def _operation(entry: OperationEntry) -> Operation:
    return Operation(
        machine=entry.machine,
        time=as_time(entry.time),
        mode=entry.mode,
        cost=entry.cost,
        id=entry.id,
        after=tuple(dict.fromkeys(entry.after)),
        name=entry.name or None,
    )


def _proposal(
    file: ScenarioFile, equipment: Equipment, tasks: Sequence[Task], index: dict[str, int]
) -> Iterator[Station]:
    if len(file.stations) > limits.STATIONS:
        cause = f"There are more stations than the limit of {limits.STATIONS:,}."
        raise FaultError(cause, "Split the line into parts.", ("stations",))
    names = [entry.name or f"S{i}" for i, entry in enumerate(file.stations, start=1)]
    require_distinct("station name", with_paths(names, ("stations",)), "Rename one of the two.")
    for position, entry in enumerate(file.stations):
        ids = task_ids(entry.tasks, index, ("stations", position, "tasks"))
        own = tuple(tasks[i] for i in sorted(index[id] for id in ids))
        yield equipment.station(position, names[position], own)
