"""A system, an observer and some goals, laid out in tables for the kernels."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np

from twin.automata.engine import clock_bounds
from twin.automata.engine.bytecode import Assembler
from twin.automata.engine.clock_bounds import addresses
from twin.automata.engine.kernels import space
from twin.automata.engine.kernels.space import NO_CHANNEL, NONE, UNSEEN, GoalKind, Records
from twin.automata.language.formulas import Condition
from twin.automata.language.processes import Process, Site, Transition
from twin.automata.language.symbols import Cell
from twin.automata.language.syntax import located
from twin.automata.language.system import System
from twin.automata.language.terms import Term

_IDLE = Process("observer", (Site("idle"),))


class Goal(NamedTuple):
    """`subject` is the term or the clock to measure. `place` names the query."""

    kind: GoalKind
    where: tuple[Condition, ...]
    place: str
    subject: Term = 0

    @property
    def needs_deadlock(self) -> bool:
        return any(clause.deadlock is not None for clause in self.where)


def table(rows: Sequence[Sequence[int]], record: np.dtype[np.void]) -> Records:
    return np.fromiter(chain.from_iterable(rows), np.int64).view(record)


class Program:
    """The observer moves on its own, even past committed locations, and never hinders the system.

    While it is in its location `recorded`, a search keeps every state and arc.
    """

    def __init__(
        self,
        system: System,
        goals: Sequence[Goal],
        observer: Process = _IDLE,
        recorded: int = NONE,
        extra_clocks: int = 0,
    ) -> None:
        self.system, self.recorded = system, recorded
        self.processes = (*system.processes, observer)
        self.clocks = len(system.memory.clocks) + extra_clocks
        self.assembler = Assembler()
        # The edges that a location starts by itself lie together. Receivers come last.
        self.edges = sorted(
            ((p, t) for p, process in enumerate(self.processes) for t in process.transitions),
            key=lambda edge: (edge[1].receives, edge[0], edge[1].source),
        )
        self.goal_rows = {goal: self._goal_row(goal) for goal in goals}
        queried = [clause for goal in goals for clause in goal.where]
        splits = clock_bounds.find_splits(self.processes, queried)
        self.split_bounds = clock_bounds.split_bounds(splits, self.processes)
        self.tables: dict[str, Any] = self._network_tables() | {
            "splits": table(splits, space.SPLIT),
            "cells": table(list(_pack(self._cells(len(splits)))), space.CELL),
            "constants": np.array(system.memory.constants, np.int64),
            "code": table(self.assembler.code, space.INSTRUCTION),
            "constraints": table(self.assembler.constraints, space.CONSTRAINT),
            "conditions": table(self.assembler.conditions, space.CONDITION),
        }

    def _goal_row(self, goal: Goal) -> tuple[int, ...]:
        self.assembler.place = goal.place
        with located(goal.place):
            operand = self.assembler.operand(goal.subject)
            subject = operand if goal.kind == GoalKind.LARGEST_VALUE else operand >> 1
            return goal.kind, *self.assembler.clauses(goal.where), subject, UNSEEN, 0, 0, 0

    def _cells(self, splits: int) -> list[Cell]:
        return [
            *self.system.memory.cells,
            *(Cell(p.name, 0, len(p.sites) - 1, p.initial) for p in self.processes),
            *[Cell("side of a split", 0, 1, 0)] * splits,
        ]

    def _network_tables(self) -> dict[str, Any]:
        firsts = list(accumulate((len(p.sites) for p in self.processes), initial=0))
        bounds = [found for p in self.processes for found in clock_bounds.local_bounds(p)]
        with located(lambda: self.assembler.place):
            locations = table(self._location_rows(), space.LOCATION)
            edges = [self._edge_row(*edge) for edge in self.edges]
        self._link_edges(locations, firsts)
        locations["end_bound"] = list(accumulate(map(len, bounds)))
        locations["first_bound"][1:] = locations["end_bound"][:-1]
        bound_rows = [(clock, *pair) for found in bounds for clock, pair in found.items()]
        return self._channel_tables() | {
            "first_location": np.array(firsts, np.int64),
            "locations": locations,
            "edges": table(edges, space.EDGE),
            "clock_bounds": table(bound_rows, space.CLOCK_BOUND),
        }

    def _location_rows(self) -> list[tuple[int, ...]]:
        rows: list[tuple[int, ...]] = []
        for process in self.processes:
            for site in process.sites:
                self.assembler.place = f"{_title(process)}, invariant of {site.label}"
                invariant = self.assembler.condition(site.invariant)
                urgent, committed = site.kind != "normal", site.kind == "committed"
                rows.append((urgent, committed, 0, 0, invariant, 0, 0, 0, 0))
        return rows

    def _edge_row(self, number: int, transition: Transition) -> tuple[int, ...]:
        process, assembler = self.processes[number], self.assembler
        source, target = process.sites[transition.source], process.sites[transition.target]
        assembler.place = f"{_title(process)}, edge {source.label} -> {target.label}"
        return (
            number,
            transition.source,
            transition.target,
            assembler.condition(transition.guard),
            NO_CHANNEL if transition.channel is None else assembler.operand(transition.channel),
            assembler.sequence(transition.update),
            source.kind == "committed",
        )

    def _link_edges(self, locations: Records, firsts: list[int]) -> None:
        channels = self.system.memory.channels
        first, end, listens, hurries = (
            locations[f] for f in ("first", "end", "listens", "hurries")
        )
        for number, (process, transition) in enumerate(self.edges):
            source = firsts[process] + transition.source
            if transition.receives:
                listens[source] = True
                continue
            if not end[source]:
                first[source] = number
            end[source] = number + 1
            if transition.channel is not None and channels[addresses(transition.channel)[0]].urgent:
                hurries[source] = True

    def _channel_tables(self) -> dict[str, Any]:
        channels = self.system.memory.channels
        receivers: list[list[int]] = [[] for _ in channels]
        for number, (_, transition) in enumerate(self.edges):
            if transition.receives and transition.channel is not None:
                for channel in addresses(transition.channel):
                    receivers[channel].append(number)
        starts = list(accumulate(map(len, receivers), initial=0))
        rows = [(c.urgent, c.broadcast, *starts[k : k + 2]) for k, c in enumerate(channels)]
        return {
            "channels": table(rows, space.CHANNEL),
            "receivers": np.fromiter(chain.from_iterable(receivers), np.int64),
        }


def _title(process: Process) -> str:
    """An observer is named after its query, which no process of a model can be."""
    return process.name if " " in process.name else f"process {process.name}"


def _pack(cells: list[Cell]) -> Iterator[tuple[int, ...]]:
    """Gives each cell its bits in a word of the key."""
    word = shift = 0
    for cell in cells:
        bits = (cell.high - cell.low).bit_length()
        if shift + bits > 63:
            word, shift = word + 1, 0
        yield cell.low, cell.high, cell.initial, word, shift, 2**bits - 1
        shift += bits
