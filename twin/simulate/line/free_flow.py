"""A line whose stations move their parts on when they can: blocking after service.

A part changes hands within one step of one process, and nothing is ever interrupted. That leaves
no moment in which a part could be lost or finished twice.
"""

import math
from collections import deque
from collections.abc import Sequence

import simpy

from twin.simulate.chance import Block
from twin.simulate.line.base import Line
from twin.simulate.line.shifts import Calendar
from twin.simulate.line.stage import (
    AWAITING,
    BLOCKED,
    QUEUED,
    SCRAPPED,
    STARVED,
    LineStation,
    Stage,
)
from twin.simulate.process import Events


class Link:
    """The way to a station. A part takes a place as it sets out, and frees it when it leaves that
    station, so there is one place more than the buffer has.

    `parts` are those that the station has not turned to yet: when each entered the line, and when
    it set out. `room` and `part` are what the stations at either end wait for, if they do.
    """

    __slots__ = ("free", "part", "parts", "room", "transfer")

    def __init__(self, source: Stage) -> None:
        self.free, self.transfer = source.buffer_after + 1, source.transfer_after
        self.parts: deque[tuple[float, float]] = deque()
        self.room: simpy.Event | None = None
        self.part: simpy.Event | None = None

    def send(self, entered: float, now: float) -> None:
        self.free -= 1
        self.parts.append((entered, now))
        if self.part is not None:
            self.part.succeed()
            self.part = None

    def vacate(self) -> None:
        self.free += 1
        if self.room is not None:
            self.room.succeed()
            self.room = None


class FreeFlowLine(Line):
    def __init__(
        self, stages: Sequence[Stage], takt: float = math.inf, calendar: Calendar | None = None
    ) -> None:
        super().__init__(stages, takt, calendar)
        self.links = [Link(stage) for stage in stages[:-1]]
        for each in zip(self.stations, [None, *self.links], [*self.links, None], strict=True):
            self.env.process(self._serve(*each))

    def tallies(self) -> Block:
        tallies = super().tallies()
        for position, link in enumerate(self.links, start=1):
            tallies[position, QUEUED] += sum(self.env.now - sent for _, sent in link.parts)
        return tallies

    def _serve(self, station: LineStation, before: Link | None, after: Link | None) -> Events:
        env, tally = self.env, station.tally
        for rejected in station.stage.rejects:
            if before is None:
                entered = env.now
            else:
                if not before.parts:
                    station.enter(STARVED)
                    before.part = simpy.Event(env)
                    yield before.part
                entered, sent = before.parts.popleft()
                queued = env.now - sent
                tally[QUEUED] += queued
                if queued < before.transfer:
                    station.enter(AWAITING)
                    yield env.timeout(before.transfer - queued)
            yield from station.work()
            if rejected:
                tally[SCRAPPED] += 1
            elif after is None:
                self._deliver(entered)
            else:
                if not after.free:
                    station.enter(BLOCKED)
                    after.room = simpy.Event(env)
                    yield after.room
                after.send(entered, env.now)
            if before is not None:
                before.vacate()
