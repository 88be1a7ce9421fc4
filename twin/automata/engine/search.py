"""One exploration of the zone graph, run in slices so that it obeys its limits."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numba.core import event

from twin.automata.answers import Limits
from twin.automata.engine.clock_bounds import ClockBounds
from twin.automata.engine.kernels.explore import run
from twin.automata.engine.kernels.space import (
    NO_BOUND,
    NONE,
    UNSEEN,
    Event,
    FaultError,
    FullError,
    Ints,
    Records,
)
from twin.automata.engine.program import Goal, Program
from twin.automata.engine.workspace import describe_fault, grown, new_space

_FIRST_SLICE = 30_000
_SLICE_SIZE = 300_000_000
"""A slice's work times the words in a state. That takes some hundredths of a second."""


class LimitError(Exception):
    """The work has to end without a verdict. The message says why."""


def check_limits(limits: Limits) -> None:
    if limits.stop():
        raise LimitError("The search was stopped.")
    if time.monotonic() >= limits.deadline:
        raise LimitError("The search reached its time limit.")


class Run(NamedTuple):
    """A symbolic run: the log of its steps, and the constraints on the clocks at its end."""

    program: Program
    log: list[tuple[int, int, int, int]]


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, limits: Limits) -> None:
        self.limits = limits

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"] is run:
            self.limits.progress("Compiling the model checker (first use only)")

    def on_end(self, _ended: event.Event) -> None:
        """The search reports from here on."""


class Search:
    def __init__(
        self,
        program: Program,
        goals: Sequence[Goal],
        limits: Limits,
        kept: ClockBounds | None = None,
        watched: int = 0,
    ) -> None:
        self.program, self.goals, self.limits = program, list(goals), limits
        self.space = new_space(program, goals, kept or {}, watched)

    @property
    def states(self) -> int:
        return int(self.space.count["nodes"])

    @property
    def nodes(self) -> Records:
        return self.space.nodes[: self.states]

    @property
    def arcs(self) -> Records:
        return self.space.arcs[: self.space.count["arcs"]]

    def slices(self) -> Iterator[None]:
        """Pauses between slices, and ends when all goals are met or no state is left."""
        longest = _SLICE_SIZE // (self.space.states[0].size + self.space.zones[0].size + 200) + 1
        work, reported = min(_FIRST_SLICE, longest), time.monotonic()
        check_limits(self.limits)
        while not self._call(work, []):
            yield
            check_limits(self.limits)
            work = min(2 * work, longest)
            if time.monotonic() > reported + 0.5:
                reported = time.monotonic()
                self.limits.progress(f"Model checking: {self.states:,} states")

    def finish(self) -> None:
        for _ in self.slices():
            pass

    def score(self, goal: Goal) -> int:
        return int(self.space.goals[self.goals.index(goal)]["score"])

    def ancestry(self, node: int) -> list[int]:
        """The nodes from the first successor of the initial state to `node`."""
        parents, found = self.space.nodes["parent"], []
        while parents[node] != NONE:
            found.append(node)
            node = int(parents[node])
        return found[::-1]

    def path_to(self, node: int) -> list[int]:
        """Which successor is taken at each step."""
        links = self.space.nodes[self.ancestry(node)][["ordinal", "chain"]].tolist()
        return [step for link in links for step in _steps(*link)]

    def witness(self, goal: Goal) -> Run | None:
        """A run to the best state that the goal has met."""
        number = self.goals.index(goal)
        row = self.space.goals[number]
        if row["score"] == UNSEEN:
            return None
        found = self.replay(self.path_to(row["node"]) + _steps(row["ordinal"], row["chain"]))
        found.log.extend(self._constraints(self.space.witnesses[number]))
        return found

    def replay(self, path: list[int]) -> Run:
        self._call(0, path)
        return Run(self.program, self.space.log[: self.space.count["events"]].tolist())

    def _constraints(self, zone: Ints) -> Iterator[tuple[int, int, int, int]]:
        """A stored zone is exact only on the clocks that still matter."""
        active = np.flatnonzero(np.maximum(self.space.lower, self.space.upper) != NO_BOUND).tolist()
        return ((Event.CONSTRAINT, i, j, int(zone[i, j])) for i in active for j in active)

    def _call(self, work: int, path: list[int]) -> bool:
        steps = np.array(path, np.int64)
        while True:
            try:
                with event.install_listener("numba:compile", _Announcer(self.limits)):
                    return bool(run(self.space, work, steps))
            except FaultError:
                raise describe_fault(self.space, self.program) from None
            except FullError:
                # A replay takes little, and must still work once the search has used up its share.
                self._grow(self.limits.memory if work else 2**62)

    def _grow(self, memory: int) -> None:
        try:
            self.space = grown(self.space, memory)
        except MemoryError:
            raise LimitError("The search reached its memory limit.") from None


def _steps(ordinal: int, chain: int) -> list[int]:
    return [ordinal] + [0] * (chain - 1) if chain else []
