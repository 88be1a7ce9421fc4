"""From the task list to the best checked line: phase 1, the paper's loop, and rebalancing."""

import sys
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from twin.balance import balance_line
from twin.model.budget import Budget
from twin.model.errors import NoLineError
from twin.model.outcomes import Balance, CheckedLine
from twin.model.results import LoopStep, Stage
from twin.model.scenario import Scenario
from twin.study.checking import Checker
from twin.study.paper_loop import PaperLoop
from twin.study.rebalancing.positions import Positions
from twin.study.rebalancing.targets import Rebalanced, Rebalancing
from twin.study.summaries import number

Method = Literal["rebalance", "paper"]

_ALTERNATIVES = {"paper": sys.maxsize - 1, "rebalance": 10}
"""Rebalancing covers all of phase 1's optima and more, so it needs only a few to start from."""


@dataclass(frozen=True)
class BestLine:
    """`first` is phase 1 on the user's own times, or None if no line fits those."""

    first: Balance | None
    found: Rebalanced
    steps: tuple[LoopStep, ...]
    stages: tuple[Stage, ...]
    notes: tuple[str, ...]


def find_best_line(
    scenario: Scenario, checker: Checker, method: Method, budget: Budget
) -> BestLine:
    positions, notes = Positions(scenario), []
    first: Balance | None
    try:
        planned = scenario
        first = start = balance_line(scenario, budget.share(0.5))
    except NoLineError as error:
        if method == "paper" or scenario.takt_to_keep is None or positions.coarse_times_are_exact:
            raise
        first, (planned, start) = None, _hopeful_start(scenario, positions, budget.share(0.3))
        notes.append(f"No line fits the coarse times, so the checked ones were tried. {error}")
    loop = PaperLoop(
        planned, checker, 0 if positions.coarse_times_are_exact else _ALTERNATIVES[method]
    )
    loop.run(
        start, budget.share(0.8 if method == "paper" or positions.coarse_times_are_exact else 0.4)
    )
    lines = [
        replace(line, stations=scenario.stations(line.assignment, line.copies))
        for line in loop.lines
    ]
    rebalancing = Rebalancing(positions, checker, lines, first)
    stages = [_stage("phase 1", lines[0]), _stage("paper's loop", rebalancing.line)]
    if method == "paper":
        found = rebalancing.as_it_stands()
        notes += loop.notes
    else:
        found = rebalancing.run(budget.share(0.9))
    found = replace(found, line=checker.settle(found.line, budget))
    if method != "paper":
        stages.append(_stage("rebalancing", found.line))
    return BestLine(first, found, tuple(loop.steps), tuple(stages), tuple(notes))


def _hopeful_start(
    scenario: Scenario, positions: Positions, budget: Budget
) -> tuple[Scenario, Balance]:
    """Coarse times can be too long. If even tasks that take no time fit nowhere, nothing does."""
    longest = (scenario.takt_to_keep or Fraction(0)) * scenario.line.max_copies
    alone = {t.id: positions.least_time(t.id) for t in scenario.tasks}
    hopeful = scenario.with_times({id: min(time, longest) for id, time in alone.items()})
    try:
        return hopeful, balance_line(hopeful, budget.share(0.5))
    except NoLineError:
        timeless = scenario.with_times(dict.fromkeys(alone, Fraction(0)))
        return timeless, balance_line(timeless, budget)


def _stage(name: Literal["phase 1", "paper's loop", "rebalancing"], line: CheckedLine) -> Stage:
    return Stage(name, line.size, number(line.pace))
