"""From a document to a `Scenario`: the entries become the model, and their names are looked up."""

from collections.abc import Iterator, Sequence
from typing import Any

from twin.model.scenario import LineSettings, Scenario, SimulationSettings, Target
from twin.model.stations import Station
from twin.model.tasks import Task
from twin.readers import limits
from twin.readers.document import Document
from twin.readers.faults import (
    FaultError,
    KeyPath,
    require_distinct,
    with_paths,
)
from twin.readers.scenario.equipment import Equipment
from twin.readers.scenario.products import build_mix
from twin.readers.scenario.rules import build_rules, rule_notes, task_ids
from twin.readers.scenario.schema import (
    ScenarioFile,
    SimulationEntry,
    TargetEntry,
)
from twin.readers.scenario.shifts import check_available_time
from twin.readers.scenario.tasks import build_tasks
from twin.readers.scenario.validation import validate


def build_scenario(document: Document) -> Scenario:
    try:
        return _scenario(document)
    except FaultError as fault:
        place = document.place(_as_written(fault.path, document.data))
        raise place.error(fault.cause, fault.remedy) from None


def _as_written(path: KeyPath, data: Any) -> KeyPath:
    """What the model calls a task's only route may stand in the file as its `operations`."""
    match path:
        case ("tasks", int(index), "routes", 0, *rest) if not data["tasks"][index].get("routes"):
            return ("tasks", index, "operations", *rest)
    return path


def _scenario(document: Document) -> Scenario:
    file, numbers = validate(document.data)
    mix = build_mix(file.products, file.mix)
    tasks, task_notes = build_tasks(file.tasks, mix)
    equipment = Equipment(file, mix)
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
        line=LineSettings(file.line.paced, shift, file.line.max_copies),
        simulation=_simulation(file.simulation),
        notes=(*document.notes, *numbers.notes, *notes),
        source=str(document.path),
        order_assumed=document.order_assumed,
    )


def _target(entry: TargetEntry | None) -> Target | None:
    return Target(**entry.given()) if entry and entry.given() else None


def _simulation(entry: SimulationEntry) -> SimulationSettings:
    precision = None if entry.precision is None else float(entry.precision)
    return SimulationSettings(entry.seed, entry.replications, entry.parts, precision)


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
