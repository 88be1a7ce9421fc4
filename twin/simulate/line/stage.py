"""A station as the line sees it: it works, fails, is repaired, and keeps a tally."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat

import simpy

from twin.simulate.cycles import CycleTime
from twin.simulate.line.bottleneck import Period
from twin.simulate.line.shifts import Calendar
from twin.simulate.process import Events

STATES = WORKING, BLOCKED, STARVED, AWAITING, DOWN = range(5)
"""The first columns of a tally: time by state. An `AWAITING` station's part is on its way."""

SUMS = CYCLES, WORK, CHANGEOVER, OVER_TAKT, FAILURES, SCRAPPED, QUEUED = range(5, 12)
"""`QUEUED` is the time that parts have spent in the buffer before the station."""

TOTALS = DELIVERED, LEAD_TIME, BEATS, OVERRUNS = range(12, 16)
"""Those of the whole line, which the last station keeps."""


@dataclass(frozen=True)
class Stage:
    """A station's streams: cycles, work until a failure, repairs, and which parts are scrap."""

    cycles: Iterator[CycleTime]
    buffer_after: int = 0
    transfer_after: float = 0.0
    uptimes: Iterator[float] = repeat(math.inf)  # noqa: RUF009
    repairs: Iterator[float] = repeat(0.0)  # noqa: RUF009
    rejects: Iterator[bool] = repeat(False)  # noqa: RUF009


def move_time(stages: Sequence[Stage]) -> float:
    """What a paced line needs to move all of its parts on."""
    return max((stage.transfer_after for stage in stages[:-1]), default=0.0)


class LineStation:
    """`periods` are its active periods that have ended since someone last cleared the list."""

    def __init__(self, env: simpy.Environment, stage: Stage, takt: float, calendar: Calendar):
        self.stage = stage
        self.state = STARVED
        self.cycle_length = 0.0
        self.tally = [0.0] * (len(STATES) + len(SUMS) + len(TOTALS))
        self.periods: list[Period] = []
        self._env, self._takt, self._calendar = env, takt, calendar
        self._uptime = next(stage.uptimes)
        self._since = self._active_from = self._active_until = 0.0

    def enter(self, state: int) -> None:
        now = self._env.now
        self.tally[self.state] += now - self._since
        if self.state == WORKING:
            self._active_until = now
        elif state == WORKING and self.state != DOWN and now > self._active_until:
            self.periods.append((self._active_from, self._active_until))
            self._active_from = now
        self.state, self._since = state, now

    @property
    def latest_period(self) -> Period:
        """A wait of no length, as when two stations finish together, does not end a period."""
        active = self.state in (WORKING, DOWN)
        return self._active_from, self._env.now if active else self._active_until

    def work(self) -> Events:
        """One cycle, with the repairs that interrupt it."""
        if self.state != WORKING:
            self.enter(WORKING)
        length, changeover = next(self.stage.cycles)
        left = self.cycle_length = length
        while left > self._uptime:
            left -= self._uptime
            yield from self._fail()
        self._uptime -= left
        yield simpy.Timeout(self._env, left)
        tally = self.tally
        tally[CYCLES] += 1
        tally[WORK] += length
        tally[CHANGEOVER] += changeover
        if length > self._takt:
            tally[OVER_TAKT] += 1

    def _fail(self) -> Events:
        yield self._env.timeout(self._uptime)
        self.tally[FAILURES] += 1
        self.enter(DOWN)
        yield self._env.timeout(self._calendar.running(self._env.now, next(self.stage.repairs)))
        self.enter(WORKING)
        self._uptime = next(self.stage.uptimes)
