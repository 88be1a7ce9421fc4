"""The decisions of an assignment model: which task lies at which position."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from ortools.sat.python.cp_model import CpModel, CpSolver, Domain, IntVar, LinearExpr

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


@dataclass(frozen=True)
class Variables:
    """`placed[position][task]` exists where the task's window has that position."""

    placed: list[dict[int, IntVar]]
    positions: list[IntVar]

    @classmethod
    def add(cls, model: CpModel, goal: Goal, budget: Budget) -> "Variables":
        """Each task lies at exactly one position. The goal must leave no window empty."""
        variables = cls([{} for _ in range(goal.stations)], [])
        for task, window in while_time(enumerate(windows(goal)), budget):
            options = [at for at in range(window.bit_length()) if window >> at & 1]
            position = model.new_int_var_from_domain(Domain.from_values(options), "")
            choices = [model.new_bool_var("") for _ in options]
            model.add_exactly_one(choices)
            model.add(position == LinearExpr.weighted_sum(choices, options))
            variables.positions.append(position)
            for at, choice in zip(options, choices, strict=True):
                variables.placed[at][task] = choice
        return variables

    def load(self, position: int, times: list[int]) -> LinearExpr:
        placed = self.placed[position]
        return LinearExpr.weighted_sum(list(placed.values()), [times[task] for task in placed])

    def line(self, solver: CpSolver) -> Line:
        return tuple(solver.value(position) for position in self.positions)
