"""What makes an assignment a line. Allowed positions are in the variables' windows already."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from twin.balance.cpsat.variables import Variables, set_bits, while_time
from twin.balance.goal import Goal
from twin.balance.limits import TypeLimit
from twin.balance.problem import Problem
from twin.model.budget import Budget

# Coefficients stay below this, far from where 64-bit sums or floating-point bounds go wrong.
BASE = 1 << 24


def add_line(model: CpModel, goal: Goal, budget: Budget) -> Variables:
    """The solutions are the lines within the goal's limits."""
    variables = Variables.add(model, goal, budget)
    add_order_and_rules(model, variables, goal.problem, budget)
    add_loads(model, variables, goal, budget)
    # Implied, but it cuts off early a station that leaves the others too much to do.
    least = goal.problem.work - (goal.stations - 1) * goal.cycle
    if least > 0 and goal.cycle < BASE:
        for position in while_time(range(goal.stations), budget):
            model.add(variables.load(position, goal.problem.times) >= least)
    return variables


def add_order_and_rules(
    model: CpModel, variables: Variables, problem: Problem, budget: Budget
) -> None:
    for task, position in enumerate(variables.positions):
        for before in problem.predecessors[task]:
            model.add(variables.positions[before] <= position)
    for group in while_time(problem.apart, budget):
        _add_apart(model, variables, group)
    for limit in problem.limits:
        for at in while_time(filter(limit.holds_at, variables.occupied), budget):
            if isinstance(limit, TypeLimit):
                _add_type_limit(model, variables.placed[at], limit)
            else:
                _limit_station(model, variables.placed[at], limit.needs, limit.most)


def add_loads(model: CpModel, variables: Variables, goal: Goal, budget: Budget) -> None:
    """No load exceeds the goal's cycle. This is exact, however many ticks that has."""
    for position in while_time(variables.occupied, budget):
        _limit_station(model, variables.placed[position], goal.problem.times, goal.cycle)


def _add_apart(model: CpModel, variables: Variables, group: Sequence[int]) -> None:
    if not variables.detailed.issuperset(group):
        model.add_all_different(variables.positions[task] for task in group)
        return
    for placed in variables.placed:
        if len(choices := [placed[task] for task in group if task in placed]) > 1:
            model.add_at_most_one(choices)


def _add_type_limit(model: CpModel, placed: dict[int, IntVar], limit: TypeLimit) -> None:
    users: dict[int, list[IntVar]] = {}
    for task, choice in placed.items():
        for kind in set_bits(limit.needs[task]):
            users.setdefault(kind, []).append(choice)
    used = [model.new_bool_var("") for _ in users]
    for present, choices in zip(used, users.values(), strict=True):
        model.add_max_equality(present, choices)
    model.add(LinearExpr.sum(used) <= limit.most)


def _limit_station(
    model: CpModel, placed: dict[int, IntVar], amounts: Sequence[int], limit: int
) -> None:
    add_sum_limit(model, list(placed.values()), [amounts[task] for task in placed], limit)


def add_sum_limit(
    model: CpModel, chosen: Sequence[IntVar], amounts: Sequence[int], limit: int
) -> None:
    """Compares digit by digit from the lowest, with a carry, as in written addition."""
    carry: IntVar | int = 0
    while limit >= BASE:
        digits = LinearExpr.weighted_sum(chosen, [amount % BASE for amount in amounts]) + carry
        carry = model.new_int_var(0, len(amounts) + 1, "")
        # Only the smallest carry that will do, so that each line is one solution.
        model.add_linear_constraint(digits - BASE * carry, limit % BASE - BASE + 1, limit % BASE)
        amounts, limit = [amount // BASE for amount in amounts], limit // BASE
    model.add(LinearExpr.weighted_sum(chosen, amounts) + carry <= limit)
