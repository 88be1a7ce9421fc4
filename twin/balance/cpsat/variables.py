"""The decisions of an assignment model: which task lies at which position."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ortools.sat.python.cp_model import (
    CpModel,
    CpSolver,
    CpSolverSolutionCallback,
    Domain,
    IntVar,
    LinearExpr,
)

from twin.balance.bounds import windows
from twin.balance.goal import Goal
from twin.balance.problem import Line
from twin.model.budget import Budget

Item = TypeVar("Item")


class OutOfTimeError(Exception):
    """The budget ended while a model was being built."""


def while_time(items: Iterable[Item], budget: Budget) -> Iterator[Item]:
    for item in items:
        if budget.spent:
            raise OutOfTimeError
        yield item


def set_bits(bits: int) -> list[int]:
    return [at for first, last in _runs(bits) for at in range(first, last + 1)]


def _runs(bits: int) -> list[list[int]]:
    """The first and last index of each stretch of set bits."""
    return [[run.start(), run.end() - 1] for run in re.finditer("1+", f"{bits:b}"[::-1])]


@dataclass(frozen=True)
class Variables:
    """`placed[position][task]` exists where a `detailed` task's window has that position."""

    placed: list[dict[int, IntVar]]
    positions: list[IntVar]
    detailed: frozenset[int]

    @classmethod
    def add(
        cls, model: CpModel, goal: Goal, budget: Budget, detailed: Iterable[int] | None = None
    ) -> "Variables":
        """Each task lies at exactly one position. All are detailed, unless some are named."""
        tasks = frozenset(goal.problem.tasks if detailed is None else detailed)
        variables = cls([{} for _ in range(goal.stations)], [], tasks)
        for task, window in while_time(enumerate(windows(goal)), budget):
            # The solver refuses an empty domain. It is the lack of choices that says "nowhere".
            position = model.new_int_var_from_domain(Domain.from_intervals(_runs(window or 1)), "")
            variables.positions.append(position)
            if task in tasks or not window:
                variables._add_choices(model, task, set_bits(window))
        return variables

    def _add_choices(self, model: CpModel, task: int, options: list[int]) -> None:
        choices = [model.new_bool_var("") for _ in options]
        model.add_exactly_one(choices)
        model.add(self.positions[task] == LinearExpr.weighted_sum(choices, options))
        for at, choice in zip(options, choices, strict=True):
            self.placed[at][task] = choice

    @property
    def occupied(self) -> list[int]:
        """The positions that a detailed task can take."""
        return [position for position, placed in enumerate(self.placed) if placed]

    def load(self, position: int, times: Sequence[int]) -> LinearExpr:
        placed = self.placed[position]
        return LinearExpr.weighted_sum(list(placed.values()), [times[task] for task in placed])

    def hint(self, model: CpModel, line: Line) -> None:
        """Tasks that the line has outside their windows are left to the solver."""
        kept = {
            task for at, placed in enumerate(self.placed) for task in placed if line[task] == at
        }
        for task in sorted(kept):
            model.add_hint(self.positions[task], line[task])
        for at, placed in enumerate(self.placed):
            for task, choice in placed.items():
                if task in kept:
                    model.add_hint(choice, line[task] == at)

    def line(self, solver: CpSolver | CpSolverSolutionCallback) -> Line:
        return tuple(solver.value(position) for position in self.positions)
