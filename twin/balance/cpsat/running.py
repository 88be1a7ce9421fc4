"""One run of CP-SAT within a budget. It uses one thread, because racing workers do not repeat."""

import math
from dataclasses import dataclass
from functools import partial

from ortools.sat.python import cp_model

from twin.model.budget import Budget

POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Answer:
    """If `found`, the solver holds a solution and a bound on the objective.

    If `proven`, that solution is optimal or, without one, the model has none.
    """

    solver: cp_model.CpSolver
    found: bool
    proven: bool


def solve_model(
    model: cp_model.CpModel,
    budget: Budget,
    solver: cp_model.CpSolver | None = None,
    callback: cp_model.CpSolverSolutionCallback | None = None,
) -> Answer:
    """The same on every run, unless the budget ends it. Ctrl-C spends the budget.

    Pass a solver to choose its other parameters.
    """
    solver = solver or cp_model.CpSolver()
    if budget.spent:
        return Answer(solver, found=False, proven=False)
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = budget.seconds_left
    solver.parameters.catch_sigint_signal = False
    status = budget.watch(partial(solver.solve, model, callback), solver.stop_search)
    if status == cp_model.MODEL_INVALID:
        raise AssertionError(f"CP-SAT refused the model: {solver.solution_info()}")
    return Answer(
        solver,
        found=status in (cp_model.OPTIMAL, cp_model.FEASIBLE),
        proven=status in (cp_model.OPTIMAL, cp_model.INFEASIBLE),
    )


def quick_solver(
    effort: float = math.inf, seed: int = 0, linear: bool = False
) -> cp_model.CpSolver:
    """For models that are solved many times over, where a thorough presolve gains little.

    `effort` is in the solver's deterministic time. `linear` adds its linear relaxation.
    """
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.random_seed = seed
    parameters.max_deterministic_time = effort
    parameters.linearization_level = int(linear)
    parameters.max_presolve_iterations = 1
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    return solver
