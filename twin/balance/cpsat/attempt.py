"""One try at a goal, for a counted effort, so that it is repeatable."""

import time
from dataclasses import dataclass, replace

from ortools.sat.python.cp_model import CpModel

from twin.balance.cpsat.constraints import add_line
from twin.balance.cpsat.objective import add_objective
from twin.balance.cpsat.running import quick_solver, solve_model
from twin.balance.cpsat.variables import OutOfTimeError
from twin.balance.goal import Goal
from twin.balance.problem import Line
from twin.model.budget import Budget

RESERVE = 2  # in multiples of the time that building the model took


@dataclass(frozen=True)
class Finding:
    line: Line | None = None
    bound: int = 0


@dataclass(frozen=True)
class Attempt:
    """Looks for the best line of a goal, whose value is known to be at least `bound`.

    The search begins near `start`, which need not lie within the goal's limits.
    """

    goal: Goal
    bound: int
    effort: float
    seed: int
    linear: bool
    start: Line | None

    def run(self, budget: Budget) -> Finding:
        model, goal = CpModel(), self.goal
        began = time.monotonic()
        try:
            variables = add_line(model, goal, budget)
            scale = 0
            if self.bound < goal.ceiling:
                scale = add_objective(model, variables, goal, self.bound, budget)
        except OutOfTimeError:
            return Finding()
        if self.start:
            variables.hint(model, self.start)
        # Loading and presolve have stretches that cannot be stopped, which grow with the model.
        budget = replace(budget, deadline=budget.deadline - RESERVE * (time.monotonic() - began))
        answer = solve_model(model, budget, quick_solver(self.effort, self.seed, self.linear))
        if answer.found:
            bound = round(answer.solver.best_objective_bound) * scale
            return Finding(variables.line(answer.solver), bound)
        return Finding(bound=goal.ceiling + 1) if answer.proven else Finding()
