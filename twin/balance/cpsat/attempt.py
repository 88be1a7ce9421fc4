"""One run of CP-SAT, on one thread and for a counted effort, so that it is repeatable."""

import time
from dataclasses import dataclass, field

from ortools.sat.python import cp_model

from twin.balance.cpsat.constraints import add_apart, add_cycle_limit, add_precedence
from twin.balance.cpsat.objective import add_objective
from twin.balance.cpsat.variables import OutOfTimeError, Variables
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

    `effort` is in the solver's deterministic time. `linear` adds its linear relaxation.
    """

    goal: Goal
    bound: int
    effort: float
    seed: int
    linear: bool
    solver: cp_model.CpSolver = field(default_factory=cp_model.CpSolver)

    def run(self, budget: Budget) -> Finding:
        model, goal = cp_model.CpModel(), self.goal
        start = time.monotonic()
        try:
            variables = Variables.add(model, goal, budget)
            add_precedence(model, variables, goal.problem)
            add_apart(model, variables, goal.problem, budget)
            add_cycle_limit(model, variables, goal, budget)
            scale = 0
            if self.bound < goal.ceiling:
                scale = add_objective(model, variables, goal, self.bound, budget)
        except OutOfTimeError:
            return Finding()
        # Loading and presolve have stretches that cannot be stopped, which grow with the model.
        seconds = budget.seconds_left - RESERVE * (time.monotonic() - start)
        if seconds <= 0:
            return Finding()
        self._configure(seconds)
        status = self.solver.solve(model)
        if status == cp_model.MODEL_INVALID:
            raise AssertionError(f"CP-SAT refused the model: {self.solver.solution_info()}")
        if status == cp_model.INFEASIBLE:
            return Finding(bound=goal.ceiling + 1)
        if status == cp_model.UNKNOWN:
            return Finding()
        return Finding(variables.line(self.solver), round(self.solver.best_objective_bound) * scale)

    def _configure(self, seconds: float) -> None:
        parameters = self.solver.parameters
        parameters.num_workers = 1
        parameters.random_seed = self.seed
        parameters.max_deterministic_time = self.effort
        parameters.max_time_in_seconds = seconds
        parameters.linearization_level = int(self.linear)
        parameters.catch_sigint_signal = False
        # Every attempt presolves afresh, and on these models a thorough presolve gains little.
        parameters.max_presolve_iterations = 1
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0
