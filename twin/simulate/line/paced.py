"""A line whose parts all move on together, beat by beat."""

import math
from collections.abc import Sequence

from twin.simulate.line.base import Line
from twin.simulate.line.shifts import Calendar
from twin.simulate.line.stage import BEATS, BLOCKED, OVERRUNS, SCRAPPED, STARVED, Stage, move_time
from twin.simulate.process import Events


class PacedLine(Line):
    """A beat is the stations' work and then the move, which takes the longest transfer time.
    It lasts at least the pace. A scrapped part leaves a gap, which travels down the line."""

    def __init__(
        self,
        stages: Sequence[Stage],
        pace: float,
        takt: float = math.inf,
        calendar: Calendar | None = None,
    ) -> None:
        super().__init__(stages, takt, calendar)
        self._move = move_time(stages)
        self._window = pace - self._move
        self._overrun = False
        # When the part at each station entered the line.
        self._parts: list[float | None] = [None] * len(stages)
        self.env.process(self._beats())

    def _beats(self) -> Events:
        env = self.env
        while True:
            self._parts = [env.now, *self._parts[:-1]]
            self._overrun = False
            due = env.timeout(max(0.0, self._window))
            cycles = []
            for position, part in enumerate(self._parts):
                if part is None:
                    self.stations[position].enter(STARVED)
                else:
                    cycles.append(env.process(self._serve(position)))
            yield env.all_of([due, *cycles])
            yield env.timeout(self._move)
            self._totals[BEATS] += 1
            self._totals[OVERRUNS] += self._overrun
            if (entered := self._parts[-1]) is not None:
                self._deliver(entered)

    def _serve(self, position: int) -> Events:
        station = self.stations[position]
        yield from station.work()
        self._overrun |= station.cycle_length > self._window
        if next(station.stage.rejects):
            station.tally[SCRAPPED] += 1
            self._parts[position] = None
        station.enter(STARVED if self._parts[position] is None else BLOCKED)
