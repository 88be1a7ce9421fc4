"""Holds a line against the scenario itself. It shares no code with the search that it checks."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from twin.model.outcomes import Balance
from twin.model.placement import placement_problems
from twin.model.scenario import Assignment, Scenario


def verify(
    scenario: Scenario, balance: Balance, stations: int | None, takt: Fraction | None
) -> None:
    verify_assignment(scenario, balance.assignment, stations, takt, balance.copies)
    _refuse(_figure_faults(scenario, balance))


def verify_assignment(
    scenario: Scenario,
    assignment: Assignment,
    stations: int | None,
    takt: Fraction | None,
    copies: Sequence[int] = (),
) -> None:
    copies = copies or [1] * len(assignment)
    _refuse(_copy_faults(scenario, assignment, copies))
    _refuse(placement_problems(scenario, scenario.stations(assignment)))
    _refuse(_line_faults(scenario, assignment, stations, takt, copies))


def _refuse(faults: Iterable[str]) -> None:
    """A fault found here is a defect of the program, never of the input."""
    if text := " ".join(faults):
        raise AssertionError(f"Balancing produced a faulty line. {text}")


def _copy_faults(
    scenario: Scenario, assignment: Assignment, copies: Sequence[int]
) -> Iterator[str]:
    if len(copies) != len(assignment):
        yield "The copies are not those of its positions."
    for station, count in zip(scenario.stations(assignment), copies, strict=False):
        most = scenario.line.max_copies if station.copies == 1 else station.copies
        if not station.copies <= count <= most:
            yield f"{station.name} may not have {count} copies."


def _line_faults(
    scenario: Scenario,
    assignment: Assignment,
    stations: int | None,
    takt: Fraction | None,
    copies: Sequence[int],
) -> Iterator[str]:
    if not assignment[-1]:
        yield "The last station is empty."
    if stations is not None and sum(copies) > stations:
        yield "There are too many stations."
    if takt is not None and _largest_load(scenario, assignment, copies) > takt:
        yield "A load exceeds the takt."
    turn = {id: index for index, id in enumerate(id for ids in assignment for id in ids)}
    for task in scenario.tasks:
        if any(turn[before] > turn[task.id] for before in task.after):
            yield f"Task {task.id} is listed before a predecessor."


def _figure_faults(scenario: Scenario, balance: Balance) -> Iterator[str]:
    cycle_time = _largest_load(scenario, balance.assignment, balance.copies)
    if cycle_time != balance.cycle_time:
        yield "The cycle time is not the largest load."
    if balance.station_bound > balance.size or balance.cycle_time_bound > cycle_time:
        yield "The line is better than its bound."


def _largest_load(scenario: Scenario, assignment: Assignment, copies: Sequence[int]) -> Fraction:
    """Per copy."""
    return max(s.coarse_time / s.copies for s in scenario.stations(assignment, copies))
