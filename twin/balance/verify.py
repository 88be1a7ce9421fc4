"""Holds a line against the scenario itself. It shares no code with the search that it checks."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from twin.model.outcomes import Balance
from twin.model.placement import placement_problems
from twin.model.scenario import Assignment, Scenario


def verify(
    scenario: Scenario, balance: Balance, stations: int | None, takt: Fraction | None
) -> None:
    verify_assignment(scenario, balance.assignment, stations, takt)
    _refuse(_figure_faults(scenario, balance))


def verify_assignment(
    scenario: Scenario, assignment: Assignment, stations: int | None, takt: Fraction | None
) -> None:
    _refuse(placement_problems(scenario, scenario.stations(assignment)))
    _refuse(_line_faults(scenario, assignment, stations, takt))


def _refuse(faults: Iterable[str]) -> None:
    """A fault found here is a defect of the program, never of the input."""
    if text := " ".join(faults):
        raise AssertionError(f"Balancing produced a faulty line. {text}")


def _line_faults(
    scenario: Scenario, assignment: Assignment, stations: int | None, takt: Fraction | None
) -> Iterator[str]:
    if not assignment[-1]:
        yield "The last station is empty."
    if stations is not None and len(assignment) > stations:
        yield "There are too many stations."
    if takt is not None and _largest_load(scenario, assignment) > takt:
        yield "A load exceeds the takt."
    turn = {id: index for index, id in enumerate(id for ids in assignment for id in ids)}
    for task in scenario.tasks:
        if any(turn[before] > turn[task.id] for before in task.after):
            yield f"Task {task.id} is listed before a predecessor."


def _figure_faults(scenario: Scenario, balance: Balance) -> Iterator[str]:
    cycle_time = _largest_load(scenario, balance.assignment)
    if cycle_time != balance.cycle_time:
        yield "The cycle time is not the largest load."
    if balance.station_bound > len(balance.assignment) or balance.cycle_time_bound > cycle_time:
        yield "The line is better than its bound."


def _largest_load(scenario: Scenario, assignment: Assignment) -> Fraction:
    return max(sum((scenario.task(id).time for id in ids), Fraction(0)) for ids in assignment)
