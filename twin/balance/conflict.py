"""Narrows demands that no line meets down to those that are to blame."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from twin.balance.conditions import Condition, Equipped
from twin.balance.copies.allowance import Allowance
from twin.balance.goal import Goal, Incumbent
from twin.balance.problem import Problem
from twin.balance.solve import interruptible, solve
from twin.model.budget import Budget
from twin.model.rules import Allowed, Apart, Together
from twin.model.scenario import Scenario
from twin.model.tasks import Task

TRIAL_SHARE = 0.5  # of the time left, so that one hard question does not end the inquiry


@dataclass(frozen=True)
class Demands:
    conditions: tuple[Condition, ...]
    stations: int | None
    takt: Fraction | None

    def goal(self, scenario: Scenario) -> Goal:
        allowance = Allowance.of(scenario)
        problem = Problem.of(scenario, self.conditions, allowance.useful_positions(scenario))
        return allowance.any_line(problem, self.stations, self.takt)


Refuter = Callable[[Demands, Budget], bool | None]
"""True if no line meets the demands, False if one does, and None if that stays open."""


def smallest_conflict(scenario: Scenario, demands: Demands, budget: Budget) -> tuple[Demands, bool]:
    """Demands that no line meets either, and whether each condition is proven to be needed.

    The cheapest proof that works does most of the dropping, and a full search the rest.
    """
    conflict, minimal = _Conflict(demands, budget), False
    with interruptible(budget):
        proofs = _Proofs(scenario)
        for refuter in (proofs.among_named_tasks, proofs.by_relaxation):
            if conflict.relax(demands, refuter):
                conflict.shrink(refuter)
                break
        minimal = conflict.shrink(proofs.by_search)
    return conflict.demands, minimal


@dataclass
class _Conflict:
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
        refuted = refuter(demands, self.budget.share(TRIAL_SHARE))
        if refuted:
            self.demands = demands
        return refuted


class _Proofs:
    """Refuters, from the cheapest to the only one that can also answer False."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.order = Problem.of(scenario, ())

    def among_named_tasks(self, demands: Demands, budget: Budget) -> bool | None:
        tasks = tuple(self._only({self.order.index[id] for id in _named(demands.conditions)}))
        return (
            _relaxed(demands.goal(replace(self.scenario, tasks=tasks)), budget) if tasks else None
        )

    def by_relaxation(self, demands: Demands, budget: Budget) -> bool | None:
        return _relaxed(demands.goal(self.scenario), budget)

    def by_search(self, demands: Demands, budget: Budget) -> bool | None:
        incumbent = solve(Incumbent(demands.goal(self.scenario)), budget)
        return incumbent.line is None if incumbent.proven else None

    def _only(self, kept: set[int]) -> Iterator[Task]:
        """These tasks, still in the order that those between them impose."""
        nearest: list[set[str]] = []
        for task, ids in enumerate(self.order.members):
            after = set().union(*(nearest[before] for before in self.order.predecessors[task]))
            nearest.append(set(ids) if task in kept else after)
            if task in kept:
                yield from (
                    replace(self.scenario.task(id), after=(*sorted(after), *ids)) for id in ids
                )


def _relaxed(goal: Goal, budget: Budget) -> bool | None:
    from twin.balance.cpsat.relaxation import refutes

    return refutes(goal, budget) or None


def _named(conditions: Sequence[Condition]) -> Iterator[str]:
    for condition in conditions:
        if isinstance(condition, Allowed | Equipped):
            yield condition.task
        elif isinstance(condition, Together | Apart):
            yield from condition.tasks
