"""Works on one aim, with the cheapest means first, until it is proven or the time is up."""

from dataclasses import replace
from itertools import count

from twin.balance.copies import filling
from twin.balance.copies.aim import Standing
from twin.balance.copies.bounds import raise_bound
from twin.balance.goal import Goal, Incumbent
from twin.balance.solve import interruptible, solve
from twin.model.budget import Budget
from twin.model.scenario import Scenario

SINGLE_SHARE = 0.3  # of the time left, for lines without copies
MOST_PLACEMENTS = 20_000  # pairs of a task and a position in a CP-SAT model
FEW_ROUNDS = 5  # where no proof is to be had, or none is reported


def search(scenario: Scenario, standing: Standing, budget: Budget) -> None:
    with interruptible(budget):
        standing.offer(standing.layout.line)
        raise_bound(standing)
        for number in count():
            if standing.proven or (number and budget.spent):
                return
            if number == FEW_ROUNDS and (standing.aim.objective == "added" or _large(standing)):
                return
            _run_round(scenario, standing, number, budget)


def _run_round(scenario: Scenario, standing: Standing, number: int, budget: Budget) -> None:
    filling.improve(standing, number, budget)
    if number == 1 and not (standing.proven or budget.spent):
        _without_copies(standing, budget.share(SINGLE_SHARE))
    if number and not (standing.proven or budget.spent or _large(standing)):
        from twin.balance.copies import exact

        exact.improve(scenario, standing, number - 1, budget)


def _large(standing: Standing) -> bool:
    aim = standing.aim.capped(standing.value)
    return aim.positions * len(aim.problem.times) > MOST_PLACEMENTS


def _without_copies(standing: Standing, budget: Budget) -> None:
    """The ordinary search is the stronger one. Its lines count here, but its bounds do not."""
    aim = standing.aim.capped(standing.to_beat)
    if aim.allowance.fixed or aim.capacity(1) < max(aim.problem.times):
        return
    goal = Goal(aim.problem, "stations", aim.positions, min(aim.capacity(1), aim.problem.work))
    incumbent = Incumbent(replace(goal, objective="cycle") if aim.objective == "cycle" else goal)
    if line := solve(incumbent, budget).line:
        standing.offer(line)
