"""Phase 2 against simulation, on the checker's own assumptions. Any difference is a defect."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from twin.model.budget import Budget
from twin.model.errors import LimitError
from twin.model.outcomes import CheckedLine, StationCheck
from twin.model.plans import Witness, cycle_length
from twin.model.results import Discrepancy
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.units import format_time
from twin.simulate import ReplayError, Stuck, cycle_lengths, replay, simulate_line

_OPERATIONS_SAMPLED = 20_000
_CYCLES = 10, 400
_ROUNDING = 1e-9
_REMEDY = "This is a defect of the program. Do not rely on these numbers; report the scenario."


def contradiction(station: str | None, message: str) -> Discrepancy:
    return Discrepancy("contradiction", station, message, remedy=_REMEDY)


def disputes(line: CheckedLine) -> list[Discrepancy]:
    """Those that phase 2 found by itself."""
    return [contradiction(s.name, check.dispute) for s, check in line.pairs if check.dispute]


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
            happened = replay(station.following(check.plan), check.plan, check.witness)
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
        best, worst = check.best_time, check.worst_time
        if best is None or worst is None:
            return
        try:
            lengths = cycle_lengths(
                station,
                check.plan,
                seed=self.scenario.simulation.seed,
                cycles=self.cycles,
                as_checked=True,
                budget=self.budget,
            )
        except Stuck as stuck:
            yield f"The checker finds that every cycle ends, but not so simulation. {stuck}"
            return
        self.complete &= len(lengths) == self.cycles
        slack = _ROUNDING * float(worst)
        if outside := [x for x in lengths if not float(best) - slack <= x <= float(worst) + slack]:
            yield (
                f"{len(outside)} of {len(lengths)} simulated cycles lie outside the checked "
                f"{self._time(best)} to {self._time(worst)}, the first at {self._time(outside[0])}."
            )

    def _whole_line(self) -> Iterator[str]:
        line, worst = self.line, self.line.cycle_time
        if not worst:
            return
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
            return
        except Stuck as stuck:
            yield f"The checker finds that every cycle ends, but not so simulation. {stuck}"
            return
        best = max(check.best_time or 0 for check in line.checks)
        # One cycle's spread at each station is all that can set a finite run apart.
        slack = float(sum(check.spread for check in line.checks)) / flow.parts
        slack += _ROUNDING * float(worst)
        if not float(best) - slack <= flow.cycle_time.mean <= float(worst) + slack:
            yield (
                f"The simulated line finishes a part every {self._time(flow.cycle_time.mean)}, "
                f"outside the checked {self._time(best)} to {self._time(worst)}."
            )
