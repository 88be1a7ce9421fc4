"""A line whose stations move their parts on when they can: blocking after service.

A part changes hands within one step of one process, and nothing is ever interrupted. That leaves
no moment in which a part could be lost or finished twice.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import pairwise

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
    Part,
    Stage,
)
from twin.simulate.process import Events


class Link:
    """The way to a position. A part takes a place as it sets out, and frees it when it leaves that
    position, so there is a place for each copy beside those of the buffer.

    `parts` are those that no copy has turned to yet, each with the time at which it set out.
    `blocked` and `starved` are the copies that wait at either end. A place or a part is handed to
    the one that has waited longest, so that no other can slip in at the same instant.
    """

    __slots__ = ("blocked", "free", "parts", "starved", "transfer")

    def __init__(self, source: Stage, target: Stage) -> None:
        self.free, self.transfer = source.buffer_after + len(target.copies), source.transfer_after
        self.parts: deque[tuple[Part, float]] = deque()
        self.blocked: deque[simpy.Event] = deque()
        self.starved: deque[simpy.Event] = deque()

    def send(self, part: Part, now: float) -> None:
        if self.starved:
            self.starved.popleft().succeed(part)
        else:
            self.parts.append((part, now))

    def vacate(self) -> None:
        if self.blocked:
            self.blocked.popleft().succeed()
        else:
            self.free += 1


class FreeFlowLine(Line):
    def __init__(
        self,
        stages: Sequence[Stage],
        takt: float = math.inf,
        calendar: Calendar | None = None,
        launches: Iterator[int] | None = None,
    ) -> None:
        super().__init__(stages, takt, calendar, launches)
        self.links = [Link(*pair) for pair in pairwise(stages)]
        ends = pairwise([None, *self.links, None])
        for position, (before, after) in zip(self.positions, ends, strict=True):
            for station in position.copies:
                self.env.process(self._serve(station, before, after))

    def tallies(self) -> Block:
        tallies = super().tallies()
        for position, link in enumerate(self.links, start=1):
            tallies[position, QUEUED] += sum(self.env.now - sent for _, sent in link.parts)
        return tallies

    def _serve(self, station: LineStation, before: Link | None, after: Link | None) -> Events:
        env, tally = self.env, station.tally
        for rejected in station.streams.rejects:
            if before is None:
                part = env.now, next(self._launches)
            else:
                if before.parts:
                    part, sent = before.parts.popleft()
                    queued = env.now - sent
                    tally[QUEUED] += queued
                else:
                    station.enter(STARVED)
                    before.starved.append(turn := simpy.Event(env))
                    part, queued = (yield turn), 0.0
                if queued < before.transfer:
                    station.enter(AWAITING)
                    yield env.timeout(before.transfer - queued)
            yield from station.work(part[1])
            if rejected:
                tally[SCRAPPED] += 1
            elif after is None:
                self._deliver(part)
            else:
                if after.free:
                    after.free -= 1
                else:
                    station.enter(BLOCKED)
                    after.blocked.append(turn := simpy.Event(env))
                    yield turn
                after.send(part, env.now)
            if before is not None:
                before.vacate()
