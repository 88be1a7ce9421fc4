"""A line made ready for simulation: its clock, its effects, and its sources of chance."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import tee

from twin.model.flow import Effect
from twin.model.plans import Plan
from twin.model.products import Mix
from twin.model.scenario import Shift
from twin.model.stations import Station
from twin.model.times import Fixed
from twin.model.units import Grid
from twin.simulate.chance import Chance, fitting_grid, one_by_one
from twin.simulate.cycles import CycleTime, Profile
from twin.simulate.line.base import Line
from twin.simulate.line.departures import Departures
from twin.simulate.line.free_flow import FreeFlowLine
from twin.simulate.line.paced import PacedLine
from twin.simulate.line.shifts import Calendar
from twin.simulate.line.stage import Stage, Streams
from twin.simulate.mixed_cycles import mixed_profile, product_streams
from twin.simulate.products import by_product, launches, reordered
from twin.simulate.short_cuts import Method, method_for

PILOT = -1
"""The pilot has random numbers of its own, so that it cannot favour the runs that are measured."""

Cycles = Sequence[Iterator[CycleTime]]
"""One copy's, by product."""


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

    @property
    def mix(self) -> Mix | None:
        return self.stations[0].mix

    @cached_property
    def has_copies(self) -> bool:
        return any(station.copies > 1 for station in self.stations)

    @cached_property
    def methods(self) -> list[Method]:
        """For each station, the dearest that any product needs."""
        return [
            max(method_for(work, self.as_checked) for work, _ in by_product(station, None))
            for station in self.stations
        ]

    @cached_property
    def profiles(self) -> list[Profile]:
        chance, pairs = self._chance(PILOT), zip(self.stations, self.plans, strict=True)
        return [mixed_profile(station, plan, chance) for station, plan in pairs]

    @cached_property
    def reordered(self) -> list[bool]:
        return reordered(self.stations)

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

    @cached_property
    def deterministic(self) -> bool:
        if self.mix and self.mix.sequence == "random":
            return False
        return set(self.methods) == {Method.REPEAT} and not {"failures", "scrap"} & {*self.effects}

    @property
    def exact(self) -> bool:
        """Whether one run gives the long-run values themselves. Products and copies can form a
        pattern of any length, which a run may cut anywhere."""
        return self.deterministic and self.mix is None and not self.has_copies

    def lines(
        self, replication: int, explained: bool = False
    ) -> tuple[Line, list[Line | Departures]]:
        """The line, and if `explained` the simpler ones: with the first effect, the first two, and
        so on."""
        chance, effects = self._chance(replication), self.effects
        variants = [effects, *(effects[:count] for count in range(1, len(effects)) if explained)]
        positions = [self._stages(at, variants, chance) for at in range(len(self.stations))]
        whole, *simpler = zip(*positions, strict=True)
        line = self._line(whole, self._calendar(), chance)
        return line, [self._simpler_line(stages, chance) for stages in simpler]

    def _chance(self, replication: int) -> Chance:
        return Chance(self.seed, replication, self.grid, self.as_checked)

    def _ticks(self, time: Fraction) -> float:
        return float(time / self.grid.tick)

    def _line(self, stages: Sequence[Stage], calendar: Calendar | None, chance: Chance) -> Line:
        takt = math.inf if self.takt is None else self._ticks(self.takt)
        order = launches(self.mix, chance)
        if self.pace is None:
            return FreeFlowLine(stages, takt, calendar, order)
        return PacedLine(stages, self._ticks(self.pace), takt, calendar, order)

    def _simpler_line(self, stages: Sequence[Stage], chance: Chance) -> Line | Departures:
        if self.has_copies:
            return self._line(stages, None, chance)
        pace = None if self.pace is None else self._ticks(self.pace)
        return Departures(stages, pace, launches(self.mix, chance))

    def _calendar(self) -> Calendar | None:
        if self.shift is None:
            return None
        breaks = [(self._ticks(each.at), self._ticks(each.duration)) for each in self.shift.breaks]
        return Calendar(self._ticks(self.shift.length), breaks)

    def _stages(
        self, position: int, variants: Sequence[Sequence[Effect]], chance: Chance
    ) -> Iterator[Stage]:
        """The position in each variant of the line."""
        station = self.stations[position]
        own = [chance, *(chance.within("copy", copy) for copy in range(1, station.copies))]
        cycles = [self._cycles(position, len(variants), each) for each in own]
        for effects, *of_copies in zip(variants, *cycles, strict=True):
            copies = zip(of_copies, own, strict=True)
            yield Stage(
                [self._streams(position, drawn, effects, each) for drawn, each in copies],
                station.buffer_after,
                self._ticks(station.transfer_after) if "transfer" in effects else 0.0,
            )

    def _cycles(self, position: int, variants: int, chance: Chance) -> list[Cycles]:
        """They are drawn once for all variants, unless those may differ in the changeovers."""
        work = self.stations[position], self.plans[position], chance
        if self.reordered[position]:
            return [product_streams(*work) for _ in range(variants)]
        return list(zip(*(tee(each, variants) for each in product_streams(*work)), strict=True))

    def _streams(
        self, position: int, cycles: Cycles, effects: Sequence[Effect], chance: Chance
    ) -> Streams:
        station, streams = self.stations[position], Streams(cycles)
        if "failures" in effects and station.failures:
            uptimes = one_by_one(chance.ticks(station.failures.mtbf, ("uptime", position)))
            repairs = one_by_one(chance.ticks(station.failures.mttr, ("repair", position)))
            streams = replace(streams, uptimes=uptimes, repairs=repairs)
        if "scrap" in effects and station.scrap:
            draws = one_by_one(chance.generator(("scrap", position)).random)
            streams = replace(streams, rejects=map(float(station.scrap).__gt__, draws))
        return streams
