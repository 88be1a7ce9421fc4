"""From a scenario's target to a verified line with copies: three objectives, one after another."""

from dataclasses import dataclass, replace
from fractions import Fraction

from twin.balance.conditions import conditions_of
from twin.balance.copies.aim import Aim, Layout, Objective, Standing
from twin.balance.copies.allowance import MOST_COPIES, Allowance
from twin.balance.copies.bounds import raise_bound
from twin.balance.copies.search import search
from twin.balance.explain import no_line
from twin.balance.goal import Incumbent
from twin.balance.problem import Line, Problem
from twin.balance.smoothing import smooth
from twin.balance.solve import interruptible, solve
from twin.balance.verify import verify
from twin.model.budget import Budget
from twin.model.errors import InputError
from twin.model.outcomes import Balance
from twin.model.precedence import topological_order
from twin.model.scenario import Scenario
from twin.model.units import format_time

SHARE = 0.8  # of the time that is left, for each objective


def balance_with_copies(scenario: Scenario, budget: Budget, *, tighten: bool) -> Balance:
    """The scenario has a takt or a number of stations."""
    allowance = Allowance.of(scenario)
    if allowance.free > MOST_COPIES:
        raise InputError(
            f"Balancing cannot choose among {allowance.free} parallel copies of a station.",
            f"Allow at most {MOST_COPIES}.",
            scenario.source,
        )
    stations, takt = scenario.station_limit, scenario.takt_to_keep
    problem = Problem.of(scenario, conditions_of(scenario), allowance.useful_positions(scenario))
    first = solve(Incumbent(allowance.any_line(problem, stations, takt)), budget.share(SHARE))
    if first.line is None:
        raise no_line(scenario, stations, takt, budget, proven=first.proven)
    stages = _Stages(scenario, problem, allowance, budget)
    if takt is None:
        layout, station_bound, cycle_bound = stages.for_stations(first.line)
    else:
        layout, station_bound, cycle_bound = stages.for_takt(first.line, takt, tighten)
    with interruptible(budget):
        layout = stages.smoothed(layout)
    balance = Balance(
        assignment=problem.assignment(layout.line, topological_order(scenario.tasks)),
        station_bound=int(station_bound),
        cycle_time=problem.grid.time(layout.cycle),
        cycle_time_bound=problem.grid.time(cycle_bound),
        copies=layout.copies if max(layout.copies) > 1 else (),
    )
    verify(scenario, balance, stations, takt)
    return balance


@dataclass(frozen=True)
class _Stages:
    """Both orders give a layout, a bound on its stations and a bound on its cycle."""

    scenario: Scenario
    problem: Problem
    allowance: Allowance
    budget: Budget

    def for_takt(
        self, line: Line, takt: Fraction, tighten: bool
    ) -> tuple[Layout, Fraction, Fraction]:
        cycle = takt / self.problem.grid.tick
        most = self.problem.positions * self.allowance.most
        size = self._minimise("stations", line, most, cycle)
        if tighten:
            pace = self._minimise("cycle", *_limits(size.layout))
            return self._minimise("added", *_limits(pace.layout)).layout, size.bound, pace.bound
        layout = self._minimise("added", size.layout.line, size.layout.stations, cycle).layout
        pace = self._standing("cycle", *_limits(layout))
        raise_bound(pace)
        return layout, size.bound, pace.bound

    def for_stations(self, line: Line) -> tuple[Layout, Fraction, Fraction]:
        most = self.problem.positions * self.allowance.most
        stations = min(self.scenario.station_limit or most, most)
        pace = self._minimise("cycle", line, stations, Fraction(self.problem.work))
        size = self._minimise("stations", *_limits(pace.layout))
        return self._minimise("added", *_limits(size.layout)).layout, size.bound, pace.bound

    def smoothed(self, layout: Layout) -> Layout:
        """Evens out the loads among the positions that have the same number of copies."""
        for count in sorted(set(layout.copies)):
            alike = sum(1 << at for at, copies in enumerate(layout.copies) if copies == count)
            allowed = tuple(
                bits & (alike if alike >> at & 1 else 1 << at)
                for bits, at in zip(self.problem.allowed, layout.line, strict=True)
            )
            line = smooth(replace(self.problem, allowed=allowed), layout.line, self.budget)
            aim = Aim(self.problem, self.allowance, "added", layout.stations, layout.cycle)
            if (even := aim.layout(line)) and even.added <= layout.added:
                layout = even
        return layout

    def _minimise(
        self, objective: Objective, line: Line, stations: int, cycle: Fraction
    ) -> Standing:
        standing = self._standing(objective, line, stations, cycle)
        search(self.scenario, standing, self.budget.share(SHARE))
        return standing

    def _standing(
        self, objective: Objective, line: Line, stations: int, cycle: Fraction
    ) -> Standing:
        aim = Aim(self.problem, self.allowance, objective, stations, cycle)
        if (layout := aim.layout(line)) is None:
            raise AssertionError("Balancing started from a line outside its limits.")
        return Standing(aim, layout, self._show)

    def _show(self, standing: Standing) -> None:
        objective, values = standing.aim.objective, (standing.value, standing.bound)
        best, bound = map(str, values)
        if objective == "cycle":
            unit = self.scenario.unit
            best, bound = (format_time(self.problem.grid.time(value), unit) for value in values)
        subject = {"stations": "stations", "cycle": "cycle time", "added": "extra copies"}
        self.budget.progress(f"Balancing {subject[objective]}: best {best}, bound {bound}")


def _limits(layout: Layout) -> tuple[Line, int, Fraction]:
    """The next objective starts from the line, and keeps its stations and its cycle."""
    return layout.line, layout.stations, layout.cycle
