"""A line made ready for simulation: its clock, its effects, and its sources of chance."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import tee

from twin.model.flow import Effect
from twin.model.plans import Plan
from twin.model.scenario import Shift
from twin.model.stations import Station
from twin.model.times import Fixed
from twin.model.units import Grid
from twin.simulate.chance import Chance, fitting_grid, one_by_one
from twin.simulate.cycles import CycleTime, Profile, cycle_stream, profile
from twin.simulate.line.base import Line
from twin.simulate.line.departures import Departures
from twin.simulate.line.free_flow import FreeFlowLine
from twin.simulate.line.paced import PacedLine
from twin.simulate.line.shifts import Calendar
from twin.simulate.line.stage import Stage
from twin.simulate.short_cuts import Method, method_for

PILOT = -1
"""The pilot has random numbers of its own, so that it cannot favour the runs that are measured."""


@dataclass(frozen=True)
class LineSetup:
    """All that a process needs to run any replication. A line with a `pace` is paced."""

    stations: tuple[Station, ...]
    plans: tuple[Plan | None, ...]
    seed: int
    takt: Fraction | None = None
    pace: Fraction | None = None
    shift: Shift | None = None
    as_checked: bool = False

    def on_checked_assumptions(self) -> "LineSetup":
        plain = tuple(
            replace(station, failures=None, scrap=Fraction(0), transfer_after=Fraction(0))
            for station in self.stations
        )
        return LineSetup(plain, self.plans, self.seed, self.takt, as_checked=True)

    @cached_property
    def grid(self) -> Grid:
        """Whole ticks add up exactly even as floats, so a line of fixed times never drifts."""
        times = [time for station in self.stations for time in station.times]
        for station in self.stations:
            if station.failures:
                times += [station.failures.mtbf, station.failures.mttr]
        constants = [station.transfer_after for station in self.stations] + [self.pace]
        if self.shift:
            constants.append(self.shift.length)
            constants += [time for each in self.shift.breaks for time in (each.at, each.duration)]
        return fitting_grid([*times, *map(Fixed, filter(None, constants))], self.as_checked)

    @cached_property
    def methods(self) -> list[Method]:
        return [method_for(station, self.as_checked) for station in self.stations]

    @cached_property
    def profiles(self) -> list[Profile]:
        chance = self._chance(PILOT)
        return [profile(*each, chance) for each in zip(self.stations, self.plans, strict=True)]

    @cached_property
    def stretch(self) -> Fraction:
        """All time over running time."""
        return self.shift.length / self.shift.running_time if self.shift else Fraction(1)

    @cached_property
    def effects(self) -> tuple[Effect, ...]:
        """Those that act on this line's running time, in the order of the waterfall."""
        varies = not all(each.constant for each in self.profiles)
        fails = any(station.failures for station in self.stations)
        present: dict[Effect, bool] = {
            "waiting": varies and len(self.stations) > 1 and self.pace is None,
            "pacing": self.pace is not None,
            "transfer": any(station.transfer_after for station in self.stations[:-1]),
            "failures": fails,
            "scrap": any(station.scrap for station in self.stations),
            "breaks": fails and self.stretch > 1,
        }
        return tuple(effect for effect in present if present[effect])

    @property
    def deterministic(self) -> bool:
        return set(self.methods) == {Method.REPEAT} and not {"failures", "scrap"} & {*self.effects}

    def lines(self, replication: int, explained: bool = False) -> tuple[Line, list[Departures]]:
        """The line, and if `explained` the simpler ones: with the first effect, the first two, and
        so on. A station's cycles are drawn once for all of them."""
        chance, effects = self._chance(replication), self.effects
        variants = [effects, *(effects[:count] for count in range(1, len(effects)) if explained)]
        streams = [
            tee(cycle_stream(station, plan, chance), len(variants))
            for station, plan in zip(self.stations, self.plans, strict=True)
        ]
        whole, *simpler = (
            [self._stage(*each, variant, chance) for each in enumerate(cycles)]
            for variant, cycles in zip(variants, zip(*streams, strict=True), strict=True)
        )
        pace = None if self.pace is None else self._ticks(self.pace)
        return self._line(whole, pace), [Departures(stages, pace) for stages in simpler]

    def _chance(self, replication: int) -> Chance:
        return Chance(self.seed, replication, self.grid, self.as_checked)

    def _ticks(self, time: Fraction) -> float:
        return float(time / self.grid.tick)

    def _line(self, stages: Sequence[Stage], pace: float | None) -> Line:
        takt = math.inf if self.takt is None else self._ticks(self.takt)
        if pace is None:
            return FreeFlowLine(stages, takt, self._calendar())
        return PacedLine(stages, pace, takt, self._calendar())

    def _calendar(self) -> Calendar | None:
        if self.shift is None:
            return None
        breaks = [(self._ticks(each.at), self._ticks(each.duration)) for each in self.shift.breaks]
        return Calendar(self._ticks(self.shift.length), breaks)

    def _stage(
        self, position: int, cycles: Iterator[CycleTime], effects: Sequence[Effect], chance: Chance
    ) -> Stage:
        station = self.stations[position]
        stage = Stage(cycles, station.buffer_after)
        if "transfer" in effects:
            stage = replace(stage, transfer_after=self._ticks(station.transfer_after))
        if "failures" in effects and station.failures:
            uptimes = one_by_one(chance.ticks(station.failures.mtbf, ("uptime", position)))
            repairs = one_by_one(chance.ticks(station.failures.mttr, ("repair", position)))
            stage = replace(stage, uptimes=uptimes, repairs=repairs)
        if "scrap" in effects and station.scrap:
            draws = one_by_one(chance.generator(("scrap", position)).random)
            stage = replace(stage, rejects=map(float(station.scrap).__gt__, draws))
        return stage
