"""A line whose parts all move on together, beat by beat."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle

import simpy

from twin.simulate.line.base import Line
from twin.simulate.line.shifts import Calendar
from twin.simulate.line.stage import (
    BEATS,
    BLOCKED,
    OVERRUNS,
    SCRAPPED,
    STARVED,
    LineStation,
    Part,
    Stage,
    move_time,
)
from twin.simulate.process import Events


class _Seat:
    """A copy, its part if it has one, and the cycle for the part that came at `began`."""

    __slots__ = ("began", "cycle", "part", "station")

    def __init__(self, station: LineStation) -> None:
        self.station, self.began = station, 0.0
        self.part: Part | None = None
        self.cycle: simpy.Process | None = None


class PacedLine(Line):
    """A beat is the stations' work and then the move, which takes the longest transfer time.
    It lasts at least the pace. A scrapped part leaves a gap, which travels down the line.

    Copies take the parts in turn, and each keeps its own for as many beats as there are copies.
    """

    def __init__(
        self,
        stages: Sequence[Stage],
        pace: float,
        takt: float = math.inf,
        calendar: Calendar | None = None,
        launches: Iterator[int] | None = None,
    ) -> None:
        super().__init__(stages, takt, calendar, launches)
        self._move = move_time(stages)
        self._window = pace - self._move
        seats = [list(map(_Seat, position.copies)) for position in self.positions]
        self.env.process(self._beats(seats))

    def _beats(self, seats: Sequence[Sequence[_Seat]]) -> Events:
        env = self.env
        turns = [cycle(copies) for copies in seats]
        seated = list(map(next, turns))
        while True:
            began, due = env.now, env.timeout(max(0.0, self._window))
            self._move_in(seated)
            # The copies that take the next parts are those that must give up their own.
            seated = list(map(next, turns))
            yield env.all_of([due, *[seat.cycle for seat in seated if seat.cycle]])
            yield env.timeout(self._move)
            self._totals[BEATS] += 1
            self._totals[OVERRUNS] += any(
                seat.cycle and seat.station.cycle_length > began - seat.began + self._window
                for seat in seated
            )
            if (part := seated[-1].part) is not None:
                self._deliver(part)

    def _move_in(self, seats: Sequence[_Seat]) -> None:
        part: Part | None = self.env.now, next(self._launches)
        for seat in seats:
            seat.part, part = part, seat.part
            if seat.part is None:
                seat.cycle = None
                seat.station.enter(STARVED)
            else:
                seat.began = self.env.now
                seat.cycle = self.env.process(self._serve(seat, seat.part[1]))

    def _serve(self, seat: _Seat, product: int) -> Events:
        station = seat.station
        yield from station.work(product)
        if next(station.streams.rejects):
            station.tally[SCRAPPED] += 1
            seat.part = None
        station.enter(STARVED if seat.part is None else BLOCKED)
