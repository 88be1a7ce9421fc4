"""A position as the line sees it: its copies work, fail, are repaired, and keep one tally."""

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


PRODUCT_SUMS = PRODUCT_CYCLES, PRODUCT_WORK, PRODUCT_DELIVERED = range(16, 19)
"""Those of a mix's first product. The other products' follow, each `PRODUCT_STRIDE` further on."""

PRODUCT_STRIDE = len(PRODUCT_SUMS)

_ACTIVE = tuple(state in (WORKING, DOWN) for state in STATES)

Part = tuple[float, int]
"""When it entered the line, and its product."""


@dataclass(frozen=True)
class Streams:
    """A copy's cycles by product, work until a failure, repairs, and which parts are scrap."""

    cycles: Sequence[Iterator[CycleTime]]
    uptimes: Iterator[float] = repeat(math.inf)  # noqa: RUF009
    repairs: Iterator[float] = repeat(0.0)  # noqa: RUF009
    rejects: Iterator[bool] = repeat(False)  # noqa: RUF009


@dataclass(frozen=True)
class Stage:
    copies: Sequence[Streams]
    buffer_after: int = 0
    transfer_after: float = 0.0


def move_time(stages: Sequence[Stage]) -> float:
    """What a paced line needs to move all of its parts on."""
    return max((stage.transfer_after for stage in stages[:-1]), default=0.0)


class Position:
    """The copies between two buffers. It is active while all of them are, and `periods` are its
    active periods that have ended since someone last cleared the list."""

    def __init__(self, env: simpy.Environment, stage: Stage, takt: float, calendar: Calendar):
        products = len(stage.copies[0].cycles)
        self.mixed = products > 1
        self.tally = [0.0] * (PRODUCT_CYCLES + PRODUCT_STRIDE * products * self.mixed)
        self.periods: list[Period] = []
        self.inactive = len(stage.copies)
        self.active_from = self.active_until = 0.0
        allowed = takt * len(stage.copies)
        self.copies = [LineStation(env, each, self, allowed, calendar) for each in stage.copies]

    def latest_period(self, now: float) -> Period:
        return self.active_from, self.active_until if self.inactive else now


class LineStation:
    """One copy. A cycle longer than `allowed` is over the takt."""

    def __init__(
        self,
        env: simpy.Environment,
        streams: Streams,
        position: Position,
        allowed: float,
        calendar: Calendar,
    ) -> None:
        self.streams, self.tally = streams, position.tally
        self.state = STARVED
        self.cycle_length = 0.0
        self._env, self._position, self._allowed, self._calendar = env, position, allowed, calendar
        self._cycles, self._uptime = streams.cycles, next(streams.uptimes)
        self._since = 0.0

    def enter(self, state: int) -> None:
        """A wait of no length, as when two stations finish together, does not end a period."""
        now, position = self._env.now, self._position
        self.tally[self.state] += now - self._since
        if _ACTIVE[self.state]:
            if not _ACTIVE[state]:
                if not position.inactive:
                    position.active_until = now
                position.inactive += 1
        elif state == WORKING:
            position.inactive -= 1
            if not position.inactive and now > position.active_until:
                position.periods.append((position.active_from, position.active_until))
                position.active_from = now
        self.state, self._since = state, now

    def work(self, product: int) -> Events:
        """One cycle, with the repairs that interrupt it."""
        if self.state != WORKING:
            self.enter(WORKING)
        length, changeover = next(self._cycles[product])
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
        if length > self._allowed:
            tally[OVER_TAKT] += 1
        if self._position.mixed:
            tally[PRODUCT_CYCLES + PRODUCT_STRIDE * product] += 1
            tally[PRODUCT_WORK + PRODUCT_STRIDE * product] += length

    def _fail(self) -> Events:
        yield self._env.timeout(self._uptime)
        self.tally[FAILURES] += 1
        self.enter(DOWN)
        yield self._env.timeout(self._calendar.running(self._env.now, next(self.streams.repairs)))
        self.enter(WORKING)
        self._uptime = next(self.streams.uptimes)
