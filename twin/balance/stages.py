"""From a scenario's target to a verified line: one objective first, and then the other."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from twin.balance.bounds import lower_bound
from twin.balance.conditions import conditions_of
from twin.balance.explain import no_line
from twin.balance.goal import Goal, Incumbent
from twin.balance.problem import Line, Problem, station_count
from twin.balance.smoothing import smooth
from twin.balance.solve import interruptible, solve
from twin.balance.verify import verify
from twin.model.budget import Budget
from twin.model.errors import InputError
from twin.model.outcomes import Balance
from twin.model.precedence import topological_order
from twin.model.scenario import Scenario
from twin.model.units import format_time

# Shares of the time that is left. What the last search leaves is for smoothing and verifying.
FIRST_SHARE = 0.8
LAST_SHARE = 0.9
SMOOTHING_SHARE = 0.5

# Within one part in CLOSE of its bound, the second objective is given up once this share of its
# time has passed without a gain.
CLOSE = 100
PATIENCE = 0.15


def balance_line(scenario: Scenario, budget: Budget, *, tighten: bool = True) -> Balance:
    """For a takt, the fewest stations and then, if `tighten`, the shortest cycle on them.
    For a number of stations, the shortest cycle and then the fewest stations that reach it.

    Raises `NoLineError` if it is proven that there is no line, and `LimitError` if the budget
    ends before one is found.
    """
    stations, takt = scenario.station_limit, scenario.takt_to_keep
    if stations is None and takt is None:
        raise InputError(
            "There is no target to balance for.",
            "Give a cycle time (--cycle-time) or a number of stations (--stations).",
            scenario.source,
        )
    problem = Problem.of(scenario, conditions_of(scenario))
    stages = _Stages(scenario, problem, budget, stations, takt)
    line, station_bound, cycle_bound = (
        stages.for_takt(tighten) if stations is None else stages.for_stations()
    )
    with interruptible(budget):
        line = smooth(problem, line, budget.share(SMOOTHING_SHARE))
    balance = Balance(
        assignment=problem.assignment(line, topological_order(scenario.tasks)),
        station_bound=station_bound,
        cycle_time=problem.grid.time(problem.cycle(line)),
        cycle_time_bound=problem.grid.time(cycle_bound),
    )
    verify(scenario, balance, stations, takt)
    return balance


@dataclass(frozen=True)
class _Leased(Budget):
    """A budget that also ends with a lease, which its holder may renew."""

    lease_left: Callable[[], float] = lambda: math.inf

    @property
    def seconds_left(self) -> float:
        return min(super().seconds_left, self.lease_left())


@dataclass(frozen=True)
class _Stages:
    """Both orders give a line, a bound on its stations and a bound on its cycle."""

    scenario: Scenario
    problem: Problem
    budget: Budget
    stations: int | None
    takt: Fraction | None

    def for_takt(self, tighten: bool) -> tuple[Line, int, int]:
        first = Goal.of(self.problem, "stations", cycle_time=self.takt)
        line, station_bound = self._minimise(first, FIRST_SHARE if tighten else LAST_SHARE)
        second = Goal(self.problem, "cycle", station_count(line), self.problem.cycle(line))
        if not tighten:
            return line, station_bound, lower_bound(second)
        line, cycle_bound = self._refine(second, line)
        return line, station_bound, cycle_bound

    def for_stations(self) -> tuple[Line, int, int]:
        first = Goal.of(self.problem, "cycle", stations=self.stations)
        line, cycle_bound = self._minimise(first, LAST_SHARE)
        second = Goal(self.problem, "stations", station_count(line), self.problem.cycle(line))
        line, station_bound = self._refine(second, line)
        return line, station_bound, cycle_bound

    def _minimise(self, goal: Goal, share: float) -> tuple[Line, int]:
        incumbent = solve(Incumbent(goal, self._show), self.budget.share(share))
        if incumbent.line is None:
            limits = self.stations, self.takt
            raise no_line(self.scenario, *limits, self.budget, proven=incumbent.proven)
        return incumbent.line, incumbent.bound

    def _refine(self, goal: Goal, start: Line) -> tuple[Line, int]:
        budget = lease = self.budget.share(LAST_SHARE)

        def renew(incumbent: Incumbent) -> None:
            nonlocal lease
            self._show(incumbent)
            if CLOSE * (incumbent.value - incumbent.bound) <= incumbent.value:
                lease = budget.share(PATIENCE)

        incumbent = Incumbent(goal, renew)
        incumbent.offer(start)
        solve(incumbent, _Leased(**vars(budget), lease_left=lambda: lease.seconds_left))
        return incumbent.line or start, incumbent.bound

    def _show(self, incumbent: Incumbent) -> None:
        def text(value: int) -> str:
            if incumbent.goal.objective == "cycle":
                return format_time(self.problem.grid.time(value), self.scenario.unit)
            return str(value)

        subject = "cycle time" if incumbent.goal.objective == "cycle" else "stations"
        if incumbent.line is None:
            self.budget.progress("Balancing: no line yet")
        elif incumbent.bound:
            best, bound = text(incumbent.value), text(incumbent.bound)
            self.budget.progress(f"Balancing {subject}: best {best}, bound {bound}")
