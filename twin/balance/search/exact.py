"""Branch, bound and remember from one end of the line, or from both, in memory that grows."""

from collections.abc import Iterator

import numpy as np

from twin.balance.search.graph import Graph
from twin.balance.search.kernels import tree
from twin.balance.search.kernels.instance import Instance
from twin.balance.search.kernels.jit import Array
from twin.balance.search.kernels.levels import EXHAUSTED, FOUND, FULL, new_levels
from twin.balance.search.kernels.memory import Memory, move_nodes, new_memory
from twin.balance.search.kernels.shortlist import new_shortlist
from twin.balance.search.kernels.station import new_station
from twin.balance.search.worker import Finding, Taste

FIRST_NODES = 1 << 12
MOVE_EFFORT = 8  # for one node
TASTE = Taste(length=0.02, position=0.02)


class ExactSearch:
    """Once it is `full`, it waits for `grow`."""

    def __init__(self, graph: Graph, instance: Instance, stations: int, end: int) -> None:
        words, bonuses = len(graph.everything), TASTE.bonuses(graph, instance)
        self.full = False
        self._graph, self._instance = graph, instance
        self._desks = [
            tree.Desk(new_station(instance, bonuses), new_shortlist(slots, words))
            for slots in (tree.FIRST_LOADS, tree.BATCH)
        ]
        self._levels = new_levels(stations, end)
        self._tree = tree.Tree(np.zeros(1, tree.CURSOR), np.zeros(stations + 1, np.int64))
        self._cursor = self._tree.cursor[0]
        self._memory = new_memory(FIRST_NODES, words)
        self._outgrown: Memory | None = None
        self._moved = 0
        self._memory.nodes[1], self._memory.sets[1] = 0, graph.everything
        self._cursor["count"], self._cursor["open"], self._tree.heaps[0] = 2, 1, 1

    @property
    def bytes(self) -> int:
        return sum(array.nbytes for array in (*self._memory, *(self._outgrown or ())))

    @property
    def unfinished(self) -> int:
        """The nodes that still await a visit."""
        return int(self._cursor["open"] + self._cursor["waiting"])

    def grow(self) -> None:
        capacity, words = self._memory.sets.shape
        self._outgrown, self._memory = self._memory, new_memory(2 * capacity, words)
        self._moved, self.full = 1, False

    def work(self, stations: int, effort: int) -> Finding:
        if self._outgrown:
            effort -= MOVE_EFFORT * self._move(self._outgrown, effort // MOVE_EFFORT)
        if self._outgrown:
            return Finding()
        first, backlog = self._desks
        status = tree.advance_tree(
            self._instance, first, backlog, self._levels, self._memory, self._tree, stations, effort
        )
        self.full = status == FULL
        if status == FOUND:
            return Finding(self._graph.line(list(self._ancestry()), self._levels.ends))
        return Finding(bound=stations + 1 if status == EXHAUSTED else 0)

    def _move(self, outgrown: Memory, most: int) -> int:
        """Millions of nodes take too long to move at once. Returns how many have moved."""
        first, count = self._moved, int(self._cursor["count"])
        self._moved = min(first + most, count)
        move_nodes(outgrown, self._memory, first, self._moved)
        if self._moved == count:
            self._outgrown = None
        return self._moved - first

    def _ancestry(self) -> Iterator[Array]:
        node = self._cursor["node"]
        while node:
            yield self._memory.sets[node]
            node = self._memory.nodes[node]["parent"]
