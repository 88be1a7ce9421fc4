"""What an assignment model minimises."""

from ortools.sat.python.cp_model import CpModel

from twin.balance.cpsat.constraints import BASE
from twin.balance.cpsat.variables import Variables, while_time
from twin.balance.goal import Goal
from twin.model.budget import Budget


def add_objective(
    model: CpModel, variables: Variables, goal: Goal, bound: int, budget: Budget
) -> int:
    """Returns a scale. A bound on the model's objective, times that, is one on the goal's.

    Ticks too fine for the solver are rounded down here, which can only weaken that bound.
    """
    scale = goal.ceiling // BASE + 1
    value = model.new_int_var(bound // scale, goal.ceiling // scale, "")
    if goal.objective == "stations":
        for task, position in enumerate(variables.positions):
            if not goal.problem.successors[task]:
                model.add(position < value)
    elif goal.objective == "cycle":
        times = [time // scale for time in goal.problem.times]
        for station in while_time(range(goal.stations), budget):
            model.add(variables.load(station, times) <= value)
    model.minimize(value)
    return scale
