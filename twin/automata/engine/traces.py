"""Concrete times for a symbolic run: the earliest, on as coarse a grid as will do."""

import math
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

import networkx as nx

from twin.automata.answers import Move, Trace, TraceStep
from twin.automata.engine.kernels.dbm import INFINITY, ZERO
from twin.automata.engine.kernels.space import NONE, Event
from twin.automata.engine.program import Program
from twin.automata.engine.search import Run


class Aim(NamedTuple):
    """At the end of the run, clock `left` − clock `right` is at most `limit`."""

    left: int
    right: int
    limit: Fraction


class _Step(NamedTuple):
    instant: int
    channel: int
    edges: list[int]


class _Timeline:
    """The instants between which time may pass, and the bounds on their distances."""

    def __init__(self, run: Run) -> None:
        self.now = 0
        self.steps: list[_Step] = []
        self.bounds: dict[tuple[int, int], int] = {}
        self._set = [(0, 0)] * run.program.clocks
        for kind, a, b, c in run.log:
            if kind == Event.CONSTRAINT and c != INFINITY:
                later, earlier, offset = self.distance(a, b)
                bound = min(c - 2 * offset, self.bounds.get((later, earlier), INFINITY))
                self.bounds[later, earlier] = bound
            elif kind == Event.MOVE:
                self.steps[-1].edges.append(a)
            elif kind == Event.STEP:
                self.steps.append(_Step(self.now, a, []))
            elif kind == Event.RESET:
                self._set[a] = self.now, b
            elif kind == Event.DELAY:
                self.bounds[self.now, self.now + 1] = ZERO
                self.now += 1

    def distance(self, left: int, right: int) -> tuple[int, int, int]:
        """Clock `left` − clock `right` is now the first instant − the second + the offset."""
        self._set[0] = self.now, 0
        (left_at, left_value), (right_at, right_value) = self._set[left], self._set[right]
        return right_at, left_at, left_value - right_value

    def times(self, aim: Aim | None) -> list[Fraction]:
        # On a grid this fine, all the strict bounds around any cycle have room.
        finest = (self.now + 2) * (aim.limit.denominator if aim else 1)
        for grid in (1, 2, *(10**digits for digits in range(1, len(str(finest)) + 1))):
            if times := self._earliest(grid, aim):
                return times
        raise AssertionError("The search has returned a run that no timing fits.")

    def _earliest(self, grid: int, aim: Aim | None) -> list[Fraction] | None:
        """Times that are multiples of 1/`grid`, if there are any."""
        gaps = {pair: (bound >> 1) * grid - (~bound & 1) for pair, bound in self.bounds.items()}
        if aim:
            later, earlier, offset = self.distance(aim.left, aim.right)
            gap = math.floor((aim.limit - offset) * grid)
            gaps[later, earlier] = min(gap, gaps.get((later, earlier), gap))
        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_node(0)
        graph.add_weighted_edges_from((*pair, gap) for pair, gap in gaps.items())
        try:
            _, distances = nx.goldberg_radzik(graph, 0)
        except nx.NetworkXUnbounded:
            return None
        return [Fraction(-int(distances[instant]), grid) for instant in range(self.now + 1)]


def concrete(run: Run, aim: Aim | None = None, loop_from: int | None = None) -> Trace:
    """`loop_from` counts the observer's steps too; the trace leaves them out."""
    timeline = _Timeline(run)
    times = timeline.times(aim)
    program, observer = run.program, len(run.program.system.processes)
    shown = [program.edges[step.edges[0]][0] != observer for step in timeline.steps]
    move = cache(partial(_move, program))
    steps = tuple(
        TraceStep(
            times[step.instant],
            tuple(map(move, step.edges)),
            None if step.channel == NONE else program.system.memory.channels[step.channel].name,
        )
        for step, show in zip(timeline.steps, shown, strict=True)
        if show
    )
    return Trace(steps, times[-1], None if loop_from is None else sum(shown[:loop_from]))


def _move(program: Program, edge: int) -> Move:
    number, transition = program.edges[edge]
    process = program.processes[number]
    source, target = process.sites[transition.source], process.sites[transition.target]
    return Move(process.name, transition.edge, source.label, target.label, transition.selected)
