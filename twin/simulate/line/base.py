"""What every line does, however its parts move: it runs, and is measured."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import repeat

import numpy as np
import simpy

from twin.model.budget import Budget
from twin.simulate.chance import Block
from twin.simulate.line.bottleneck import Bottlenecks
from twin.simulate.line.shifts import Calendar
from twin.simulate.line.stage import (
    CYCLES,
    DELIVERED,
    LEAD_TIME,
    PRODUCT_DELIVERED,
    PRODUCT_STRIDE,
    SCRAPPED,
    Part,
    Position,
    Stage,
)

_STEPS_PER_LOOK_AT_THE_BUDGET = 256


class OutOfTimeError(Exception):
    """The budget ended before the line had made its parts."""


class Line:
    """Starts empty. Its clock counts in whatever its stages do. `launches` has the product of each
    part that it starts."""

    def __init__(
        self,
        stages: Sequence[Stage],
        takt: float = math.inf,
        calendar: Calendar | None = None,
        launches: Iterator[int] | None = None,
    ) -> None:
        self.env = simpy.Environment()
        self.calendar = calendar or Calendar()
        self.positions = [Position(self.env, stage, takt, self.calendar) for stage in stages]
        self._launches = launches or repeat(0)
        self._totals, self._mixed = self.positions[-1].tally, self.positions[-1].mixed
        self._bottlenecks = Bottlenecks(len(stages))
        self._looks = 0

    @property
    def now(self) -> float:
        return self.env.now

    @property
    def work_in_progress(self) -> float:
        """The parts between the end of the first station's work and the end of the line."""
        scrapped = sum(position.tally[SCRAPPED] for position in self.positions)
        return self.positions[0].tally[CYCLES] - scrapped - self._totals[DELIVERED]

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
        self._bottlenecks = Bottlenecks(len(self.positions), self.env.now)

    def tallies(self) -> Block:
        """A row for each position, summed over its copies. A state under way is cut here."""
        for position in self.positions:
            for station in position.copies:
                station.enter(station.state)
        return np.array([position.tally for position in self.positions])

    def bottleneck_times(self) -> list[float]:
        """Ends the search for the bottleneck."""
        self._hand_in_periods(math.inf)
        return self._bottlenecks.finish()

    def _deliver(self, part: Part) -> None:
        now, (entered, product) = self.env.now, part
        if self._mixed:
            self._totals[PRODUCT_DELIVERED + PRODUCT_STRIDE * product] += 1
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
            if self._looks % len(self.positions) == 0:
                latest = (position.latest_period(self.now) for position in self.positions)
                under_way = (start for start, end in latest if end == self.env.now)
                self._hand_in_periods(min(under_way, default=math.inf))
        raise OutOfTimeError

    def _hand_in_periods(self, horizon: float) -> None:
        periods = [[*each.periods, each.latest_period(self.now)] for each in self.positions]
        self._bottlenecks.add(periods, horizon)
        for position in self.positions:
            position.periods.clear()
