"""Which stations need not be run event by event, and why."""

from enum import IntEnum, auto
from itertools import pairwise

from twin.model.precedence import topological_order
from twin.model.stations import Station
from twin.simulate.chance import law


class Method(IntEnum):
    """How the lengths come about, from the cheapest way to the dearest."""

    REPEAT = auto()
    """Nothing is left to chance: the cycles repeat as soon as the modes do."""
    SUM = auto()
    """Operations run one at a time, and which ones cannot depend on their lengths."""
    LONGEST_PATH = auto()
    """A plan fixes who waits for whom."""
    EVENTS = auto()
    """The components run every cycle."""


def method_for(station: Station, as_checked: bool) -> Method:
    planner = station.cell.planner
    adds_up = _one_at_a_time(station) and (planner != "any" or _choices_are_idle(station))
    if _fixed_times(station, as_checked) and (planner != "any" or adds_up):
        return Method.REPEAT
    if adds_up:
        return Method.SUM
    return Method.LONGEST_PATH if planner == "best" else Method.EVENTS


def _fixed_times(station: Station, as_checked: bool) -> bool:
    return not any(law(time, as_checked).scale for time in station.times)


def _one_at_a_time(station: Station) -> bool:
    """Nothing is running then whenever the planner chooses, so no length affects its choice."""
    return station.cell.execution == "sequential" or _units(station) <= 1 or _in_a_chain(station)


def _units(station: Station) -> int:
    used = {
        operation.machine
        for task in station.tasks
        for route in station.routes(task).values()
        for operation in route
    }
    return sum(machine.count for machine in station.machines if machine.name in used)


def _in_a_chain(station: Station) -> bool:
    return all(one.id in other.after for one, other in pairwise(topological_order(station.tasks)))


def _choices_are_idle(station: Station) -> bool:
    """Whether every cycle takes the same times whatever `any` chooses, if the first one ends."""
    if any(len(station.routes(task)) > 1 for task in station.tasks):
        return False
    operations = [operation for task in station.tasks for operation in task.operations]
    moded = {operation.machine for operation in operations if operation.mode is not None}
    if _in_a_chain(station):
        return all(machine.count == 1 for machine in station.machines if machine.name in moded)
    sequential = station.cell.execution == "sequential"
    may_lock_itself_in = sequential and any(operation.after for operation in operations)
    return not moded and not may_lock_itself_in
