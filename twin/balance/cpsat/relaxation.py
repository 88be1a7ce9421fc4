"""Finds a small conflict between rules without a model of the whole line.

Every task keeps its window, its order and its rivals, which take one number each. Only the tasks
that are confined to a few positions add to loads and limits.
"""

from itertools import accumulate

from ortools.sat.python.cp_model import CpModel

from twin.balance.bounds import windows
from twin.balance.cpsat.constraints import add_loads, add_order_and_rules
from twin.balance.cpsat.running import quick_solver, solve_model
from twin.balance.cpsat.variables import OutOfTimeError, Variables
from twin.balance.goal import Goal
from twin.model.budget import Budget

WIDEST_WINDOW = 40
MOST_PLACEMENTS = 2000
EFFORT = 0.5


def refutes(goal: Goal, budget: Budget) -> bool:
    """True proves that no line lies within the goal's limits. False proves nothing."""
    problem, model = goal.problem, CpModel()
    if goal.stations < problem.fewest_stations or goal.cycle < max(problem.times):
        return True
    widths = [window.bit_count() for window in windows(goal)]
    if not all(widths):
        return True
    try:
        variables = Variables.add(model, goal, budget, _confined(widths))
        add_order_and_rules(model, variables, problem, budget)
        add_loads(model, variables, goal, budget)
    except OutOfTimeError:
        return False
    answer = solve_model(model, budget, quick_solver(EFFORT))
    return answer.proven and not answer.found


def _confined(widths: list[int]) -> set[int]:
    narrow = [task for task, width in enumerate(widths) if width <= WIDEST_WINDOW]
    narrow.sort(key=widths.__getitem__)
    totals = accumulate(widths[task] for task in narrow)
    return {task for task, total in zip(narrow, totals, strict=True) if total <= MOST_PLACEMENTS}
