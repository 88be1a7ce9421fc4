"""The fewest moves that make a proposal work, in a plant's words."""

from collections.abc import Iterator, Sequence

from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine
from twin.model.results import Mending, Move
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.study.checking import Checker
from twin.study.rebalancing.moves import fewest_moves
from twin.study.summaries import number


def mend(
    scenario: Scenario, checker: Checker, known: CheckedLine | None, budget: Budget
) -> Mending:
    mended = fewest_moves(scenario, scenario.proposal, checker, known, budget)
    if mended.line is None:
        message = (
            "No moves between these stations can mend the proposal."
            if mended.proven
            else "Whether moving tasks can mend the proposal is undecided within the limit."
        )
        return Mending(message, mended.proven, mended.move_bound)
    moves = tuple(moves_between(scenario, scenario.proposal, mended.line.stations))
    relocated = sum(move.target is not None for move in moves)
    message = f"{'One change mends' if len(moves) == 1 else f'{len(moves)} changes mend'} it"
    if mended.proven:
        message += ", and no fewer will do."
    else:
        message += f". Fewer may do, but at least {mended.move_bound} of the {relocated} moves."
    return Mending(message, mended.proven, mended.move_bound, moves, number(mended.line.pace))


def moves_between(
    scenario: Scenario, before: Sequence[Station], after: Sequence[Station]
) -> Iterator[Move]:
    """A task that was listed twice and stays at one of its stations is dropped from the others."""
    sources: dict[str, list[str]] = {task.id: [] for task in scenario.tasks}
    for station in before:
        for task in station.tasks:
            sources[task.id].append(station.name)
    for station in after:
        for task in station.tasks:
            left = [name for name in sources[task.id] if name != station.name]
            if station.name not in sources[task.id]:
                yield Move(task.id, left.pop(0) if left else None, station.name)
            yield from (Move(task.id, name, None) for name in left)
