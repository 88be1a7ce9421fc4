"""Phase 2 against simulation, on the checker's own assumptions. Any difference is a defect."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import cycle, islice

from twin.model.budget import Budget
from twin.model.errors import LimitError
from twin.model.flow import LineFlow
from twin.model.outcomes import CheckedLine, StationCheck
from twin.model.plans import Witness, cycle_length
from twin.model.results import Discrepancy
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.units import format_time
from twin.simulate import ReplayError, Stuck, cycle_lengths, reordered, replay, simulate_line

_OPERATIONS_SAMPLED = 20_000
_CYCLES = 10, 400
_ROUNDING = 1e-9
_REMEDY = "This is a defect of the program. Do not rely on these numbers; report the scenario."


def contradiction(station: str | None, message: str) -> Discrepancy:
    return Discrepancy("contradiction", station, message, remedy=_REMEDY)


def disputes(line: CheckedLine) -> list[Discrepancy]:
    """Those that phase 2 found by itself."""
    return [contradiction(s.name, check.dispute) for s, check in line.pairs if check.dispute]


def off_sequence(stations: Sequence[Station]) -> list[str]:
    """Those that were checked for a given sequence alone, and may change over in another order."""
    return [
        station.name
        for station, differs in zip(stations, reordered(stations), strict=True)
        if differs and station.mix and isinstance(station.mix.sequence, tuple)
    ]


def sequence_notes(stations: Sequence[Station]) -> list[str]:
    if not (names := off_sequence(stations)):
        return []
    return [
        f"The checked times of {', '.join(names)} hold only if the products come in the given "
        "sequence. Scrap or parallel copies change that order, so other changeovers can occur. "
        "With `sequence: level`, every order is checked."
    ]


class CrossValidation:
    """`complete` tells afterwards whether the budget sufficed for every comparison."""

    def __init__(self, scenario: Scenario, line: CheckedLine, budget: Budget) -> None:
        self.scenario, self.line, self.budget = scenario, line, budget
        self.complete = True
        operations = sum(len(task.routes[0]) for task in scenario.tasks)
        self.cycles = min(max(_OPERATIONS_SAMPLED // max(1, operations), _CYCLES[0]), _CYCLES[1])

    def contradictions(self) -> list[Discrepancy]:
        found = []
        for station, check in self.line.pairs:
            self.budget.progress(f"Replaying station {station.name}")
            messages = [*self._replay(station, check), *self._sample(station, check)]
            found += [contradiction(station.name, message) for message in messages]
        return found or [contradiction(None, message) for message in self._whole_line()]

    def _time(self, value: Fraction | float) -> str:
        return format_time(value, self.scenario.unit, digits=9)

    def _replay(self, station: Station, check: StationCheck) -> Iterator[str]:
        if not check.witness:
            return
        try:
            following = station.following(check.plan)
            happened = replay(following, check.plan, check.witness, check.witness_products)
        except Stuck as stuck:
            if not check.stuck:
                yield f"The checker's worst cycle does not end in simulation. {stuck}"
        except ReplayError as error:
            yield f"Simulation cannot follow the checker's run. {error}"
        else:
            yield from self._compare(check, happened)

    def _compare(self, check: StationCheck, happened: Witness) -> Iterator[str]:
        simulated, witnessed = cycle_length(happened[-1]), cycle_length(check.witness[-1])
        if check.stuck:
            yield "The checker's steps to a standstill lead to a normal end in simulation."
        elif list(map(set, happened)) != list(map(set, check.witness)):
            yield (
                f"The checker's worst cycle of {self._time(witnessed)} runs differently in "
                f"simulation, where it takes {self._time(simulated)}."
            )
        elif check.proven and check.attained and simulated != check.worst_time:
            yield (
                f"The checker's worst cycle takes {self._time(simulated)} in simulation, "
                f"not {self._time(check.worst_time_bound)}."
            )

    def _sample(self, station: Station, check: StationCheck) -> Iterator[str]:
        if check.best_time is None or check.worst_time is None:
            return
        order = self._order(station)
        try:
            lengths = cycle_lengths(
                station,
                check.plan,
                seed=self.scenario.simulation.seed,
                cycles=len(order),
                products=order,
                as_checked=True,
                budget=self.budget,
            )
        except Stuck as stuck:
            yield f"The checker finds that every cycle ends, but not so simulation. {stuck}"
            return
        self.complete &= len(lengths) == len(order)
        for product, name in enumerate(station.mix.products if station.mix else [None]):
            own = [length for length, made in zip(lengths, order, strict=False) if made == product]
            best, worst = _limits(check, product)
            if outside := [length for length in own if not _within(length, best, worst)]:
                yield (
                    f"{len(outside)} of {len(own)} simulated cycles{_of(name)} lie outside the "
                    f"checked {self._time(best)} to {self._time(worst)}, the first at "
                    f"{self._time(outside[0])}."
                )

    def _order(self, station: Station) -> list[int]:
        """A given sequence, at least once; or any order, as phase 2 then covers them all."""
        if (mix := station.mix) is None:
            return [0] * self.cycles
        if isinstance(mix.sequence, tuple):
            given = cycle(map(mix.products.index, mix.sequence))
            return list(islice(given, max(self.cycles, len(mix.sequence))))
        order = list(islice(cycle(range(len(mix.products))), max(self.cycles, len(mix.products))))
        random.Random(self.scenario.simulation.seed).shuffle(order)
        return order

    def _whole_line(self) -> Iterator[str]:
        line = self.line
        if not line.cycle_time:
            return
        if off_sequence([replace(station, scrap=Fraction(0)) for station in line.stations]):
            # Only single stations keep the sequence that was checked.
            line = replace(line, stations=tuple(replace(s, copies=1) for s in line.stations))
        settings = replace(self.scenario.simulation, replications=2, parts=None, precision=None)
        try:
            flow = simulate_line(
                replace(self.scenario, simulation=settings),
                line.stations,
                [check.plan for check in line.checks],
                as_checked=True,
                budget=replace(self.budget, jobs=1),
            )
        except LimitError:
            self.complete = False
        except Stuck as stuck:
            yield f"The checker finds that every cycle ends, but not so simulation. {stuck}"
        else:
            yield from self._long_run(line, flow)
            yield from self._work_in_the_line(line, flow)

    def _long_run(self, line: CheckedLine, flow: LineFlow) -> Iterator[str]:
        """docs/simulation.md derives the margins by which a finite run may lie outside."""
        shares = [product.share for product in flow.products] if flow.products else [1.0]
        best, bursts = max(
            (
                sum(share * _limits(check, p)[0] for p, share in enumerate(shares)) / s.copies,
                float(check.best_time or 0) * (1 - 1 / s.copies),
            )
            for s, check in line.pairs
        )
        worst = float(line.cycle_time or 0)
        margin = float(sum(check.spread for check in line.checks)) / flow.parts
        if not _within(flow.cycle_time.mean, best - margin - bursts / flow.parts, worst + margin):
            yield (
                f"The simulated line finishes a part every {self._time(flow.cycle_time.mean)}, "
                f"outside the checked {self._time(best)} to {self._time(worst)}."
            )

    def _work_in_the_line(self, line: CheckedLine, flow: LineFlow) -> Iterator[str]:
        for check, station in zip(line.checks, flow.stations, strict=True):
            for product, work in enumerate(station.products or ()):
                best, worst = _limits(check, product)
                if work.work_time and not _within(work.work_time.mean, best, worst):
                    yield (
                        f"In the simulated line, cycles{_of(work.name)} at {station.name} average "
                        f"{self._time(work.work_time.mean)}, outside the checked "
                        f"{self._time(best)} to {self._time(worst)}."
                    )


def _limits(check: StationCheck, product: int) -> tuple[float, float]:
    """A product's cycles must keep both its own times and the station's."""
    own = check.products[product]
    return float(max(own.best, check.best_time or 0)), float(min(own.worst, check.worst_time or 0))


def _within(time: float, best: float, worst: float) -> bool:
    return best - _ROUNDING * worst <= time <= worst + _ROUNDING * worst


def _of(product: str | None) -> str:
    return "" if product is None else f" of {product}"
