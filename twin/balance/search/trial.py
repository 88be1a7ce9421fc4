"""The search for a line on few stations, at one cycle time.

Its workers take turns in rounds. Effort is counted, not timed, and findings are read in a fixed
order after each round, so the result depends neither on the clock nor on the threads.
"""

from collections.abc import Callable, Iterable, Sequence

from twin.balance.problem import Line, station_count
from twin.balance.search.beams import LANES, Beams
from twin.balance.search.exact import ExactSearch
from twin.balance.search.graph import Graph
from twin.balance.search.kernels.instance import BACK, FRONT
from twin.balance.search.kernels.levels import EITHER
from twin.balance.search.packing_bound import PackingBound
from twin.balance.search.preparation import prepare, tighten_tails
from twin.balance.search.worker import Finding, Worker

# A unit of effort takes some ten nanoseconds.
SHORTEST_TURN = 60_000
LONGEST_TURN = 800_000
TURNS_PER_DOUBLING = 16
BEAM_PATIENCE = 12  # in multiples of the effort until their last line

Turn = tuple[Worker, int]
Runner = Callable[[Sequence[Turn], int], Iterable[Finding]]
"""Lets each worker spend its effort on a line within so many stations."""


class Trial:
    """`bound` is a number of stations that every line needs, and `spent` the effort so far."""

    def __init__(self, graph: Graph, cycle: int, beam_memory: int) -> None:
        self._graph, self._instance = graph, prepare(graph, cycle)
        self.bound = tighten_tails(graph, self._instance)
        self.spent = 0
        self._beams_last_success = self.bound * len(graph.times) // 4  # the narrowest one's effort
        self._beams = [
            Beams(graph, self._instance, beam_memory // LANES, lane) for lane in range(LANES)
        ]
        self._trees: list[ExactSearch] = []
        self._packing: PackingBound | None = None

    @property
    def stuck(self) -> bool:
        """Whether every worker has reached the end of its memory."""
        return not self._turns()

    @property
    def bytes(self) -> int:
        """Those of the beams do not count."""
        return self._instance.dominators.nbytes + sum(tree.bytes for tree in self._trees)

    def play_round(self, stations: int, run: Runner, free_bytes: int) -> Line | None:
        """Returns the shortest line that turned up. The stations never grow from call to call."""
        if self.spent and not self._trees:  # Most trials are over after a round of beams.
            self._trees = [
                ExactSearch(self._graph, self._instance, stations, end)
                for end in (EITHER, FRONT, BACK)
            ]
            self._packing = PackingBound(self._instance)
        turns = self._turns()
        findings = list(run(turns, stations))
        self.spent += sum(effort for _, effort in turns)
        for (worker, _), finding in zip(turns, findings, strict=True):
            if finding.line and isinstance(worker, Beams):
                self._beams_last_success = self.spent
        self.bound = max([self.bound, *(finding.bound for finding in findings)])
        if self._packing and self._packing.finished:
            self._packing.install()
            self._packing = None
            self.bound = max(self.bound, tighten_tails(self._graph, self._instance))
        for tree in self._trees:
            if tree.full and 2 * tree.bytes <= free_bytes:
                free_bytes -= 2 * tree.bytes
                tree.grow()
        lines = (finding.line for finding in findings if finding.line)
        return min(lines, key=station_count, default=None)

    def _turns(self) -> list[Turn]:
        """Most effort goes to the beams while they succeed, and else to the tree nearest its end.

        The long turns come first, which keeps two threads equally busy.
        """
        effort = min(LONGEST_TURN, max(SHORTEST_TURN, self.spent // TURNS_PER_DOUBLING))
        beams = [beams for beams in self._beams if not beams.finished]
        trees = sorted((tree for tree in self._trees if not tree.full), key=lambda t: t.unfinished)
        turns: list[Turn] = []
        if self.spent < BEAM_PATIENCE * self._beams_last_success:
            turns += [(lane, effort) for lane in beams]
            turns += [(tree, effort // 8) for tree in trees]
        else:
            turns += [(tree, effort) for tree in trees[:1]]
            turns += [(lane, effort // 3) for lane in beams]
            turns += [(tree, effort // 8) for tree in trees[1:]]
        if self._packing and not self._packing.finished:
            turns.append((self._packing, effort // 2))
        return turns
