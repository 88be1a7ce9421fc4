"""What every line does, however its parts move: it runs, and is measured."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import simpy

from twin.model.budget import Budget
from twin.simulate.chance import Block
from twin.simulate.line.bottleneck import Bottlenecks
from twin.simulate.line.shifts import Calendar
from twin.simulate.line.stage import CYCLES, DELIVERED, LEAD_TIME, SCRAPPED, LineStation, Stage

_STEPS_PER_LOOK_AT_THE_BUDGET = 256


class OutOfTimeError(Exception):
    """The budget ended before the line had made its parts."""


class Line:
    """Starts empty. Its clock counts in whatever its stages do."""

    def __init__(
        self, stages: Sequence[Stage], takt: float = math.inf, calendar: Calendar | None = None
    ) -> None:
        self.env = simpy.Environment()
        self.calendar = calendar or Calendar()
        self.stations = [LineStation(self.env, stage, takt, self.calendar) for stage in stages]
        self._totals = self.stations[-1].tally
        self._bottlenecks = Bottlenecks(len(stages))
        self._looks = 0

    @property
    def work_in_progress(self) -> float:
        """The parts between the end of the first station's work and the end of the line."""
        scrapped = sum(station.tally[SCRAPPED] for station in self.stations)
        return self.stations[0].tally[CYCLES] - scrapped - self._totals[DELIVERED]

    def run_until(self, parts: int, budget: Budget) -> None:
        """Stops at the instant at which that many good parts have left, counted from the start."""
        totals = self._totals
        self._run(lambda: totals[DELIVERED] >= parts, budget)

    def finish_shift(self, budget: Budget) -> None:
        self._run(lambda: self.env.peek() > self.calendar.shift_end, budget)
        self.calendar.end_shift()

    def begin_measuring(self) -> None:
        """The first shift that counts starts now, and so does the search for the bottleneck."""
        self.calendar.begin(self.env.now)
        self._bottlenecks = Bottlenecks(len(self.stations), self.env.now)

    def tallies(self) -> Block:
        """A row for each station, up to this instant: a state that is under way is cut here."""
        for station in self.stations:
            station.enter(station.state)
        return np.array([station.tally for station in self.stations])

    def bottleneck_times(self) -> list[float]:
        """Ends the search for the bottleneck."""
        self._hand_in_periods(math.inf)
        return self._bottlenecks.finish()

    def _deliver(self, entered: float) -> None:
        now = self.env.now
        self._totals[DELIVERED] += 1
        self._totals[LEAD_TIME] += now - entered
        self.calendar.count_part(now)

    def _run(self, done: Callable[[], bool], budget: Budget) -> None:
        step = self.env.step
        while not budget.spent:
            for _ in range(_STEPS_PER_LOOK_AT_THE_BUDGET):
                if done():
                    return
                step()
            self._looks += 1
            if self._looks % len(self.stations) == 0:
                latest = (station.latest_period for station in self.stations)
                under_way = (start for start, end in latest if end == self.env.now)
                self._hand_in_periods(min(under_way, default=math.inf))
        raise OutOfTimeError

    def _hand_in_periods(self, horizon: float) -> None:
        periods = [[*station.periods, station.latest_period] for station in self.stations]
        self._bottlenecks.add(periods, horizon)
        for station in self.stations:
            station.periods.clear()
