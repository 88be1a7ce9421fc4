"""Looks for lines with one beam after another, each wider than the last and of another taste."""

import math
from collections.abc import Iterator
from dataclasses import astuple
from random import Random

from twin.balance.problem import Line
from twin.balance.search.graph import Graph
from twin.balance.search.kernels.beam import advance_beam, new_beam
from twin.balance.search.kernels.instance import BACK, FRONT, Instance
from twin.balance.search.kernels.jit import Array
from twin.balance.search.kernels.levels import EITHER, FOUND, PAUSED, new_levels
from twin.balance.search.kernels.shortlist import new_shortlist
from twin.balance.search.kernels.station import new_station
from twin.balance.search.worker import Finding, Taste

LANES = 2
BEAMS_PER_DOUBLING = 3
BEAMS_AT_FULL_WIDTH = 12
STEPS = 500  # for the loads of one partial line
MOST_STEPS = 500_000
KINDS = 4  # of beam, which take turns
DEFIANT, THOROUGH = 1, 3
START_EFFORT = 10_000  # what Python spends on a beam
FINGERPRINTS_PER_SLOT = 16
STRONGEST = Taste(length=0.8, position=0.4, packing=0.4)
MILDEST = 0.05  # as a share of the strongest
STRENGTH_PER_IDLE = 20


class Beams:
    """The beams are numbered, and each lane runs its share of them."""

    def __init__(self, graph: Graph, instance: Instance, memory: int, lane: int) -> None:
        self._graph, self._instance, self._memory = graph, instance, memory
        self._number = lane
        self._run: _Run | None = None
        self._at_full_width = 0

    @property
    def finished(self) -> bool:
        return self._at_full_width > BEAMS_AT_FULL_WIDTH

    def work(self, stations: int, effort: int) -> Finding:
        while effort > 0 and not self.finished:
            run = self._run = self._run or self._next_run(stations)
            status = run.advance(stations, effort)
            effort -= run.effort + START_EFFORT
            if status != PAUSED:
                self._run = None
            if status == FOUND:
                return Finding(run.line())
        return Finding()

    def _next_run(self, stations: int) -> "_Run":
        number = self._number
        self._number += LANES
        slot_bytes = (stations + 2) * (self._graph.everything.nbytes + 4) + 300
        widest = max(1, self._memory // slot_bytes)
        width = min(int(2 ** (number / BEAMS_PER_DOUBLING)), widest)
        self._at_full_width += width == widest
        steps = STEPS
        if number % KINDS == THOROUGH:  # Where ticks are fine, a good load takes long to find.
            width = math.isqrt(width)
            steps = min(MOST_STEPS, STEPS * width * 4)
        end = (EITHER, FRONT, BACK)[number % 3]
        return _Run(
            self._graph, self._instance, stations, width, steps, end, self._taste(number, stations)
        )

    def _taste(self, number: int, stations: int) -> Taste:
        """The less idle time a line can afford, the less else may count. Some beams defy that."""
        chance = Random(number)
        idle = 1 - int(self._instance.times.sum()) / (stations * self._instance.cycle)
        strength = min(1, MILDEST + STRENGTH_PER_IDLE * idle)
        if number % KINDS == DEFIANT:
            strength = MILDEST ** chance.random()
        return Taste(*(strength * most * chance.uniform(0.2, 1) for most in astuple(STRONGEST)))


class _Run:
    def __init__(
        self,
        graph: Graph,
        instance: Instance,
        stations: int,
        width: int,
        steps: int,
        end: int,
        taste: Taste,
    ) -> None:
        fingerprints = FINGERPRINTS_PER_SLOT << width.bit_length()
        self._graph, self._instance = graph, instance
        self._station = new_station(instance, taste.bonuses(graph, instance))
        self._levels = new_levels(stations, end)
        self._shortlist = new_shortlist(width, len(graph.everything), fingerprints)
        self._beam = new_beam(graph.everything, stations, width, steps)

    @property
    def effort(self) -> int:
        """Of the last advance."""
        return int(self._station.cursor[0]["effort"])

    def advance(self, stations: int, effort: int) -> int:
        state = self._instance, self._station, self._levels, self._shortlist, self._beam
        return advance_beam(*state, stations, effort)

    def line(self) -> Line:
        return self._graph.line(list(self._ancestry()), self._levels.ends)

    def _ancestry(self) -> Iterator[Array]:
        last, rank, _ = self._beam.cursor[0]
        for level in range(last, -1, -1):
            yield self._beam.sets[level, rank]
            rank = self._beam.parents[level, rank]
