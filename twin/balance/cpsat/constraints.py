"""What makes an assignment a line. Allowed positions are in the variables' windows already."""

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from twin.balance.cpsat.variables import Variables, while_time
from twin.balance.goal import Goal
from twin.balance.problem import Problem
from twin.model.budget import Budget

# Coefficients stay below this, far from where 64-bit sums or floating-point bounds go wrong.
BASE = 1 << 24


def add_precedence(model: CpModel, variables: Variables, problem: Problem) -> None:
    for task, position in enumerate(variables.positions):
        for before in problem.predecessors[task]:
            model.add(variables.positions[before] <= position)


def add_apart(model: CpModel, variables: Variables, problem: Problem, budget: Budget) -> None:
    for group in while_time(problem.apart, budget):
        for placed in variables.placed:
            model.add_at_most_one(placed[task] for task in group if task in placed)


def add_cycle_limit(model: CpModel, variables: Variables, goal: Goal, budget: Budget) -> None:
    """No load exceeds the goal's cycle. This is exact, however many ticks that has."""
    times, cycle = list(goal.problem.times), goal.cycle
    for position in while_time(range(goal.stations), budget):
        _add_limit(model, variables, position, times, cycle)
    if cycle < BASE:
        # Implied, but it cuts off early a station that leaves the others too much to do.
        least = goal.problem.work - (goal.stations - 1) * cycle
        for position in while_time(range(goal.stations) if least > 0 else (), budget):
            model.add(variables.load(position, times) >= least)


def _add_limit(
    model: CpModel, variables: Variables, position: int, times: list[int], limit: int
) -> None:
    """Compares digit by digit from the lowest, with a carry, as in written addition."""
    carry: IntVar | int = 0
    while limit >= BASE:
        digits: LinearExpr = variables.load(position, [time % BASE for time in times]) + carry
        carry = model.new_int_var(0, len(times) + 1, "")
        model.add(digits <= limit % BASE + BASE * carry)
        times, limit = [time // BASE for time in times], limit // BASE
    model.add(variables.load(position, times) + carry <= limit)
