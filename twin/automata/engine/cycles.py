"""Questions that need the cycles of the zone graph: can a run last, can a clock grow for ever."""

from typing import NamedTuple

import networkx as nx

from twin.automata.answers import Limits, Trace
from twin.automata.engine.clock_bounds import largest_constant
from twin.automata.engine.kernels.dbm import INFINITY
from twin.automata.engine.kernels.space import BY_OBSERVER, RESETS_WATCHED, GoalKind, Records
from twin.automata.engine.program import Goal, Program
from twin.automata.engine.search import Search
from twin.automata.engine.traces import concrete
from twin.automata.language.formulas import Bound, Condition
from twin.automata.language.processes import Process, Site, Transition
from twin.automata.language.questions import Persist
from twin.automata.language.system import System
from twin.automata.language.terms import Node, Op


class Lasso(NamedTuple):
    """The successors taken up to a cycle, and those around it."""

    stem: list[int]
    loop: list[int]


class Persistence:
    """The search for a maximal run that keeps to a condition."""

    def __init__(self, system: System, question: Persist, place: str, limits: Limits) -> None:
        entries = tuple(Transition(0, 1, clause) for clause in question.after or ())
        sites = Site("before"), Site("the query", invariant=question.stay)
        observer = Process(place, sites, int(question.after is None), entries)
        self._ends = Goal(GoalKind.RUN_ENDS, (Condition(deadlock=True),), place)
        self._lasso: Lasso | None = None
        self.search = Search(
            Program(system, [self._ends], observer, recorded=1), [self._ends], limits
        )

    def exists(self) -> bool:
        inspected = 0
        for _ in self.search.slices():
            if len(self.search.arcs) > 4 * inspected:
                inspected = len(self.search.arcs)
                if self._find_lasso():
                    return True
        return self.search.score(self._ends) == INFINITY or self._find_lasso()

    def trace(self) -> Trace | None:
        if self._lasso:
            stem, loop = self._lasso
            return concrete(self.search.replay(stem + loop), loop_from=len(stem))
        run = self.search.witness(self._ends)
        return concrete(run) if run else None

    def _find_lasso(self) -> bool:
        arcs = self.search.arcs
        cyclic = arcs[_on_cycles(arcs, self.search.states)]
        if not len(cyclic):
            return False
        first, second, ordinal, _ = cyclic[0].tolist()
        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_edges_from((a, b, {"ordinal": k}) for a, b, k, _ in cyclic.tolist())
        back = nx.utils.pairwise(nx.shortest_path(graph, second, first))
        loop = [ordinal, *(graph[a][b]["ordinal"] for a, b in back)]
        self._lasso = Lasso(self.search.path_to(first), loop)
        return True


def is_unbounded(system: System, goal: Goal, clock: int, limits: Limits) -> bool:
    """Does the clock take arbitrarily large values in the goal's states?

    An observer may tick whenever a period has passed. The clock is unbounded exactly if a cycle
    with a tick leads to such a state, and neither the cycle nor the way on resets the clock.
    """
    own = len(system.memory.clocks)
    # Any period will do. One on the scale of the model's constants makes for few zones.
    period = max(1, *map(largest_constant, system.processes))
    waited = Condition(1, (Bound(0, own, -period, strict=False),))
    tick = Transition(0, 0, waited, update=(Node(Op.RESET, (own, 0), 0, 0),))
    observer = Process(goal.place, (Site("ticking"),), 0, (tick,))
    marking = Goal(GoalKind.LARGEST_VALUE, goal.where, goal.place)
    program = Program(system, [marking], observer, recorded=0, extra_clocks=1)
    search = Search(program, [marking], limits, watched=clock)
    search.finish()
    arcs = search.arcs[search.arcs["label"] & RESETS_WATCHED == 0]
    ticks = arcs[_on_cycles(arcs, search.states) & (arcs["label"] & BY_OBSERVER != 0)]
    return len(ticks) > 0 and bool(
        search.nodes["marked"][_reachable(arcs, search.states, ticks["source"])].any()
    )


def _matrix(arcs: Records, nodes: int) -> Records:
    from scipy.sparse import csr_array

    return csr_array((arcs["ordinal"] + 1.0, (arcs["source"], arcs["target"])), (nodes, nodes))


def _on_cycles(arcs: Records, nodes: int) -> Records:
    from scipy.sparse.csgraph import connected_components

    if not len(arcs):
        return arcs["source"] == arcs["target"]
    _, component = connected_components(_matrix(arcs, nodes), connection="strong")
    return component[arcs["source"]] == component[arcs["target"]]


def _reachable(arcs: Records, nodes: int, sources: Records) -> Records:
    from scipy.sparse.csgraph import dijkstra

    return dijkstra(_matrix(arcs, nodes), indices=sources, min_only=True) < float("inf")
