"""Compiles the kernels before the search, or loads them from the cache."""

import time
from fractions import Fraction
from functools import cache

from numba.core import event

from twin.balance.problem import Problem
from twin.balance.search.beams import Beams
from twin.balance.search.exact import ExactSearch
from twin.balance.search.graph import Graph
from twin.balance.search.kernels.instance import FRONT
from twin.balance.search.packing_bound import PackingBound
from twin.balance.search.preparation import prepare, tighten_tails
from twin.model.budget import Budget
from twin.model.scenario import Scenario
from twin.model.tasks import Task
from twin.model.times import Fixed


class _Notice(event.Listener):  # type: ignore[misc]
    """Numba reports a compilation only where its cache has nothing."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.compiling = budget, False

    def on_start(self, _event: event.Event) -> None:
        if not self.compiling:
            self.budget.progress("Compiling the balancing search (first use only)")
        self.compiling = True

    def on_end(self, _event: event.Event) -> None:
        """One notice serves for all kernels."""


def load_kernels(budget: Budget) -> None:
    """Compiling does not count against the time limit."""
    notice, began = _Notice(budget), time.monotonic()
    with event.install_listener("numba:compile", notice):
        _call_every_kernel()
    if notice.compiling:
        budget.refund(time.monotonic() - began)


@cache
def _call_every_kernel() -> None:
    graph = Graph.of(Problem.of(Scenario("", (Task.manual("task", Fixed(Fraction(1))),)), ()))
    instance = prepare(graph, 1)
    tighten_tails(graph, instance)
    tree = ExactSearch(graph, instance, 1, FRONT)
    tree.grow()
    for worker in tree, Beams(graph, instance, 0, 0), PackingBound(instance):
        worker.work(1, 100)
