"""Narrows demands that no line meets down to those that are to blame."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from twin.balance.bounds import windows
from twin.balance.conditions import Condition
from twin.balance.goal import Goal, Incumbent
from twin.balance.problem import Problem
from twin.balance.solve import interruptible, solve
from twin.model.budget import Budget
from twin.model.scenario import Scenario

TRIAL_SHARE = 0.5  # of the time left, so that one hard question does not end the inquiry

Refuter = Callable[[Goal, Budget], bool | None]
"""True if the goal has no line, False if it has one, and None if that stays open."""


@dataclass(frozen=True)
class Demands:
    conditions: tuple[Condition, ...]
    stations: int | None
    takt: Fraction | None


def smallest_conflict(scenario: Scenario, demands: Demands, budget: Budget) -> tuple[Demands, bool]:
    """Demands that no line meets either, and whether each condition is proven to be needed.

    Quick proofs do most of the dropping, which leaves few questions for a full search.
    """
    conflict, minimal = _Conflict(scenario, demands, budget), False
    with interruptible(budget):
        if conflict.relax(demands, _by_relaxation):
            conflict.shrink(_by_relaxation)
        minimal = conflict.shrink(_by_search)
    return conflict.demands, minimal


def _by_relaxation(goal: Goal, budget: Budget) -> bool | None:
    from twin.balance.cpsat.relaxation import refutes

    return not all(windows(goal)) or refutes(goal, budget) or None


def _by_search(goal: Goal, budget: Budget) -> bool | None:
    incumbent = solve(Incumbent(goal), budget)
    return incumbent.line is None if incumbent.proven else None


@dataclass
class _Conflict:
    scenario: Scenario
    demands: Demands
    budget: Budget

    def shrink(self, refuter: Refuter) -> bool:
        """Drops the target, then ever shorter runs of conditions. True if no more can go."""
        self.relax(replace(self.demands, stations=None, takt=None), refuter)
        size = len(self.demands.conditions)
        while (size := (min(size, len(self.demands.conditions)) + 1) // 2) > 1:
            self._drop_runs(size, refuter)
        return self._drop_runs(1, refuter)

    def _drop_runs(self, size: int, refuter: Refuter) -> bool:
        """True if every trial was decided."""
        decided = True
        for start in reversed(range(0, len(self.demands.conditions), size)):
            kept = self.demands.conditions[:start] + self.demands.conditions[start + size :]
            decided &= self.relax(replace(self.demands, conditions=kept), refuter) is not None
        return decided

    def relax(self, demands: Demands, refuter: Refuter) -> bool | None:
        """Adopts the demands if no line meets even those. Returns the refuter's answer."""
        if self.budget.spent:
            return None
        self.budget.progress(f"No line exists: {len(self.demands.conditions)} rules in question")
        problem = Problem.of(self.scenario, demands.conditions)
        goal = Goal.of(problem, "any line", demands.stations, demands.takt)
        refuted = refuter(goal, self.budget.share(TRIAL_SHARE))
        if refuted:
            self.demands = demands
        return refuted
