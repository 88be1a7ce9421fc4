"""What `validate` found, in words: the problems, the moves that mend them, and the best lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from twin.model.results import Move, OtherLine, Problem, Result, StationResult
from twin.report.findings.remarks import about
from twin.report.findings.standing import (
    blocking_problems,
    buildable,
    exceeds,
    line_size,
    pace,
    takt,
)
from twin.report.wording import count, quantity, shorten, whole_percent

_LINE_TOPICS = {"placement": "Placement", "stations": "Stations", "demand": "Demand"}


@dataclass(frozen=True)
class Alternative:
    """A line beside the proposal. `gap` says how it differs, and `claim` what is `settled`."""

    title: str
    line: OtherLine
    gap: str
    settled: bool
    claim: str


def by_station(problems: Sequence[Problem]) -> dict[str, list[Problem]]:
    """Those of the whole line stand under their topic."""
    groups: dict[str, list[Problem]] = {}
    for problem in problems:
        where = problem.station or _LINE_TOPICS.get(problem.kind, "Whole line")
        groups.setdefault(where, []).append(problem)
    return groups


def leading_problems(result: Result) -> list[str]:
    """By station. Its checked time says more than its coarse one, and replaces it."""
    return [
        about(problem.station, problem.message)
        for problems in by_station(blocking_problems(result)).values()
        for problem in problems
        if problem.kind != "coarse time" or len(problems) == 1
    ]


def move_text(move: Move, result: Result) -> str:
    task = next((task.name for task in result.tasks if task.id == move.task), "") or move.task
    task, source, target = (shorten(text or "") for text in (task, move.source, move.target))
    if move.source is None:
        return f"put “{task}” at {target}"
    if move.target is None:
        return f"take “{task}” off {source}"
    return f"move “{task}” from {source} to {target}"


def alternatives(result: Result) -> Iterator[Alternative]:
    """The best line for the target is left out where it is no other than that of this size."""
    same = result.best_same_size
    if same:
        settled = same.cycle_time is not None and _at_most(same.cycle_time, result.cycle_time_bound)
        claim = "No line of this size is faster." if settled else "A faster line may exist."
        yield Alternative("Best line of this size", same, _gap(same, result), settled, claim)
    line = result.best_for_target
    if line and not (same and _size_and_pace(same) == _size_and_pace(line)):
        settled = _at_most(line.station_count, result.station_bound)
        claim = "No fewer stations keep the takt." if settled else "A better line may exist."
        yield Alternative("Best line for the target", line, _gap(line, result), settled, claim)


def _size_and_pace(line: OtherLine) -> tuple[int, float | None]:
    return line.station_count, line.cycle_time


def line_for_target(result: Result) -> OtherLine | None:
    """The best line found, if it keeps the takt."""
    line = result.best_for_target or result.best_same_size
    if line is None or line.cycle_time is None or exceeds(line.cycle_time, takt(result)):
        return None
    return line


def newcomers(station: StationResult, proposal: Sequence[StationResult]) -> set[str]:
    """Its tasks that the proposal has elsewhere."""
    before = next((each.tasks for each in proposal if each.name == station.name), ())
    return set(station.tasks) - set(before)


def _at_most(value: float, bound: float | None) -> bool:
    return bound is not None and not exceeds(value, bound)


def _gap(line: OtherLine, result: Result) -> str:
    own, parts = pace(result), []
    if more := line.station_count - line_size(result.stations or ()):
        parts.append(f"{count(abs(more), 'station')} {'more' if more > 0 else 'fewer'}")
    if own and line.cycle_time is not None and own != line.cycle_time:
        change = line.cycle_time - own
        size = f"{quantity(abs(change), result.unit)} ({whole_percent(abs(change) / own)})"
        parts.append(f"{size} {'slower' if change > 0 else 'faster'}")
    if not parts and own is not None and line.cycle_time is not None and buildable(result):
        return "No better than the proposal."
    return f"{', '.join(parts)}." if parts else ""
