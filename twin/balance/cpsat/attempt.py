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

    The search begins near `start`, which need not lie within the goal's limits or keep the rules.
    With a `reach`, no task moves further from there. That is quick, and proves nothing.
    """

    goal: Goal
    bound: int
    effort: float
    seed: int
    linear: bool
    start: Line | None
    reach: int | None = None

    def run(self, budget: Budget) -> Finding:
        if self.start is None or self.reach is None:
            return self._solve(self.goal, budget)
        return Finding(self._solve(_near(self.goal, self.start, self.reach), budget).line)

    def _solve(self, goal: Goal, budget: Budget) -> Finding:
        model = CpModel()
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


def _near(goal: Goal, line: Line, reach: int) -> Goal:
    """A task that is allowed nowhere near keeps all its positions."""
    stretches = ((2 << at + reach) - (1 << max(0, at - reach)) for at in line)
    pairs = zip(goal.problem.allowed, stretches, strict=True)
    allowed = tuple(bits & stretch or bits for bits, stretch in pairs)
    return replace(goal, problem=replace(goal.problem, allowed=allowed))
