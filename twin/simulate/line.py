"""Stations in series, with buffers between them and blocking after service.

Parts are alike, so a buffer is a counter. A part changes hands within one step of one process,
which leaves no moment in which it could be lost or finished twice.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, repeat

import numpy as np
import simpy

from twin.model.budget import Budget
from twin.simulate.chance import Block
from twin.simulate.process import Events

STATES = WORKING, BLOCKED, STARVED, DOWN = range(4)
COUNTS = CYCLES, WORK, OVER_TAKT, FAILURES = range(4, 8)
"""A station's tally holds the time spent in each state, then sums over its cycles."""

_STEPS_PER_LOOK_AT_THE_BUDGET = 256


class OutOfTimeError(Exception):
    """The budget ended before the line had made its parts."""


@dataclass(frozen=True)
class Stage:
    """A station as the line sees it: lengths of work, of work until a failure, and of repairs."""

    cycles: Iterator[float]
    buffer_after: int = 0
    uptimes: Iterator[float] = repeat(math.inf)  # noqa: RUF009
    repairs: Iterator[float] = repeat(0.0)  # noqa: RUF009


class LineStation:
    """A station and the buffer after it."""

    def __init__(self, env: simpy.Environment, stage: Stage, takt: float) -> None:
        self.upstream: LineStation | None = None
        self.downstream: LineStation | None = None
        self.state = STARVED
        self.buffered = 0
        self.tally = [0.0] * (len(STATES) + len(COUNTS))
        self._env, self._stage = env, stage
        self._since = 0.0
        self._wake: simpy.Event | None = None
        env.process(self._run(takt))

    def enter(self, state: int) -> None:
        now = self._env.now
        self.tally[self.state] += now - self._since
        self.state, self._since = state, now

    def _run(self, takt: float) -> Events:
        timeout, stage, tally = self._env.timeout, self._stage, self.tally
        uptime = next(stage.uptimes)
        for work in stage.cycles:
            if not self._take_part():
                yield self._wait(STARVED)
            if self.state != WORKING:
                self.enter(WORKING)
            left = work
            while left > uptime:
                yield timeout(uptime)
                left -= uptime
                yield from self._repair()
                uptime = next(stage.uptimes)
            uptime -= left
            yield timeout(left)
            tally[CYCLES] += 1
            tally[WORK] += work
            if work > takt:
                tally[OVER_TAKT] += 1
            if not self._pass_part():
                yield self._wait(BLOCKED)

    def _repair(self) -> Events:
        self.tally[FAILURES] += 1
        self.enter(DOWN)
        yield self._env.timeout(next(self._stage.repairs))
        self.enter(WORKING)

    def _take_part(self) -> bool:
        upstream = self.upstream
        if upstream is None or upstream._release(BLOCKED):
            return True
        if upstream.buffered:
            upstream.buffered -= 1
            return True
        return False

    def _pass_part(self) -> bool:
        if self.downstream is None or self.downstream._release(STARVED):
            return True
        if self.buffered < self._stage.buffer_after:
            self.buffered += 1
            return True
        return False

    def _wait(self, state: int) -> simpy.Event:
        self.enter(state)
        self._wake = self._env.event()
        return self._wake

    def _release(self, state: int) -> bool:
        """Ends a wait in that state, if there is one: the caller has moved the part."""
        if self._wake is None or self.state != state:
            return False
        self._wake.succeed()
        self._wake = None
        return True


class Line:
    """Starts empty. Its clock counts in whatever its stages do."""

    def __init__(self, stages: Sequence[Stage], takt: float = math.inf) -> None:
        self.env = simpy.Environment()
        self.stations = [LineStation(self.env, stage, takt) for stage in stages]
        for before, after in pairwise(self.stations):
            before.downstream, after.upstream = after, before

    @property
    def work_in_progress(self) -> float:
        """The parts between the end of the first station's work and the end of the line."""
        return self.stations[0].tally[CYCLES] - self.stations[-1].tally[CYCLES]

    def run_until(self, parts: int, budget: Budget) -> None:
        """Stops at the instant at which that many parts have left, counted from the start."""
        step, last = self.env.step, self.stations[-1].tally
        while not budget.spent:
            for _ in range(_STEPS_PER_LOOK_AT_THE_BUDGET):
                if last[CYCLES] >= parts:
                    return
                step()
        raise OutOfTimeError

    def tallies(self) -> Block:
        """A row for each station, up to this instant: a state that is under way is cut here."""
        for station in self.stations:
            station.enter(station.state)
        return np.array([station.tally for station in self.stations])
