"""A line made ready for simulation: its clock, its sources of chance, and its size."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from twin.model.plans import Plan
from twin.model.stations import Failures, Station
from twin.model.units import Grid
from twin.simulate.chance import Chance, fitting_grid, one_by_one
from twin.simulate.cycles import Method, cycle_stream, method_for
from twin.simulate.line import Line, Stage

# Rough microseconds. They are constants, not timings, so that every computer runs the same parts.
_PER_STATION = 3.0
_PER_OPERATION = {Method.REPEAT: 0, Method.SUM: 0.05, Method.LONGEST_PATH: 0.1, Method.EVENTS: 15}
_PER_REPLICATION = 100_000

_USUAL_PARTS = (5000, 2000, 1000, 500, 200, 100)
_REPEATING_PARTS = math.lcm(*range(1, 11))
"""Holds a whole number of rounds of any pattern of up to ten cycles."""


@dataclass(frozen=True)
class LineSetup:
    """All that a process needs to run any replication."""

    stations: tuple[Station, ...]
    plans: tuple[Plan | None, ...]
    seed: int
    takt: Fraction | None
    as_checked: bool

    @cached_property
    def failures(self) -> list[Failures | None]:
        return [None if self.as_checked else station.failures for station in self.stations]

    @cached_property
    def grid(self) -> Grid:
        """Whole ticks add up exactly even as floats, so a line of fixed times never drifts."""
        times = [time for station in self.stations for time in station.times]
        times += [time for each in self.failures if each for time in (each.mtbf, each.mttr)]
        return fitting_grid(times, self.as_checked)

    @cached_property
    def _methods(self) -> list[Method]:
        return [method_for(station, self.as_checked) for station in self.stations]

    @property
    def deterministic(self) -> bool:
        return not any(self.failures) and set(self._methods) == {Method.REPEAT}

    @property
    def places(self) -> int:
        """How many parts the line can hold."""
        return len(self.stations) + sum(station.buffer_after for station in self.stations[:-1])

    @cached_property
    def microseconds_per_part(self) -> float:
        return sum(
            _PER_STATION + _PER_OPERATION[method] * sum(len(t.routes[0]) for t in station.tasks)
            for station, method in zip(self.stations, self._methods, strict=True)
        )

    @property
    def default_parts(self) -> int:
        if self.deterministic:
            return _REPEATING_PARTS
        affordable = _PER_REPLICATION / self.microseconds_per_part
        return next((parts for parts in _USUAL_PARTS if parts <= affordable), _USUAL_PARTS[-1])

    def line(self, replication: int) -> Line:
        chance = Chance(self.seed, replication, self.grid, self.as_checked)
        takt = math.inf if self.takt is None else float(self.takt / self.grid.tick)
        return Line([self._stage(position, chance) for position in range(len(self.stations))], takt)

    def _stage(self, position: int, chance: Chance) -> Stage:
        station, failures = self.stations[position], self.failures[position]
        cycles = cycle_stream(station, self.plans[position], chance)
        if failures is None:
            return Stage(cycles, station.buffer_after)
        uptimes = one_by_one(chance.ticks(failures.mtbf, ("uptime", position)))
        repairs = one_by_one(chance.ticks(failures.mttr, ("repair", position)))
        return Stage(cycles, station.buffer_after, uptimes, repairs)
