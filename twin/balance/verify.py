"""Holds a line against the scenario itself. It shares no code with the search that it checks."""

from collections.abc import Iterator
from fractions import Fraction

from twin.model.outcomes import Balance
from twin.model.rules import Allowed, Apart, Rule, Together
from twin.model.scenario import Assignment, Scenario


def verify(
    scenario: Scenario, balance: Balance, stations: int | None, takt: Fraction | None
) -> None:
    """A fault found here is a defect of the program, never of the input."""
    faults = list(assignment_faults(scenario, balance.assignment)) or list(
        _figure_faults(scenario, balance, stations, takt)
    )
    if faults:
        raise AssertionError(f"Balancing produced a faulty line: {'; '.join(faults)}.")


def assignment_faults(scenario: Scenario, assignment: Assignment) -> Iterator[str]:
    listed = [id for ids in assignment for id in ids]
    if sorted(listed) != sorted(task.id for task in scenario.tasks):
        yield "not every task is placed exactly once"
        return
    if not assignment[-1]:
        yield "the last station is empty"
    turn = {id: index for index, id in enumerate(listed)}
    position = {id: index for index, ids in enumerate(assignment) for id in ids}
    performed_at = {op.id: position[task.id] for task in scenario.tasks for op in task.operations}
    stations = scenario.stations(assignment)
    for task in scenario.tasks:
        here = position[task.id]
        if any(turn[before] > turn[task.id] for before in task.after):
            yield f"{task.id} comes before a predecessor"
        if any(performed_at[before] > here for op in task.operations for before in op.after):
            yield f"{task.id} waits for an operation at a later station"
        if not stations[here].routes(task):
            yield f"{task.id} lacks its machines"
    yield from (f"{rule} is broken" for rule in scenario.rules if not _kept(rule, position))


def _kept(rule: Rule, position: dict[str, int]) -> bool:
    match rule:
        case Allowed(task, stations):
            return position[task] + 1 in stations
        case Together(tasks):
            return len({position[id] for id in tasks}) <= 1
        case Apart(tasks):
            return len({position[id] for id in tasks}) == len(set(tasks))


def _figure_faults(
    scenario: Scenario, balance: Balance, stations: int | None, takt: Fraction | None
) -> Iterator[str]:
    count = len(balance.assignment)
    cycle_time = max(sum(scenario.task(id).time for id in ids) for ids in balance.assignment)
    if cycle_time != balance.cycle_time:
        yield "the cycle time is not the largest load"
    if takt is not None and cycle_time > takt:
        yield "a load exceeds the takt"
    if stations is not None and count > stations:
        yield "there are too many stations"
    if balance.station_bound > count or balance.cycle_time_bound > cycle_time:
        yield "the line is better than its bound"
