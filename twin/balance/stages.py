"""From a scenario's target to a verified line: one objective first, and then the other."""

from dataclasses import dataclass
from fractions import Fraction

from twin.balance.bounds import lower_bound
from twin.balance.conditions import conditions_of
from twin.balance.explain import why_no_line
from twin.balance.goal import Goal, Incumbent
from twin.balance.problem import Line, Problem, station_count
from twin.balance.smoothing import smooth
from twin.balance.solve import interruptible, solve
from twin.balance.verify import verify
from twin.model.budget import Budget
from twin.model.errors import InputError, LimitError, NoLineError
from twin.model.outcomes import Balance
from twin.model.precedence import topological_order
from twin.model.scenario import Assignment, Scenario, Target
from twin.model.units import format_time

# Shares of the time that is left. What the last search leaves is for smoothing.
FIRST_SHARE = 0.8
LAST_SHARE = 0.9


def balance_line(scenario: Scenario, budget: Budget, *, tighten: bool = True) -> Balance:
    """For a takt, the fewest stations and then, if `tighten`, the shortest cycle on them.
    For a number of stations, the shortest cycle and then the fewest stations that reach it.

    Raises `NoLineError` if it is proven that there is no line, and `LimitError` if the budget
    ends before one is found.
    """
    stations, takt = _limits(scenario)
    problem = Problem.of(scenario, conditions_of(scenario))
    stages = _Stages(scenario, problem, budget, stations, takt)
    line, station_bound, cycle_bound = (
        stages.for_takt(tighten) if stations is None else stages.for_stations()
    )
    with interruptible(budget):
        line = smooth(problem, line, budget)
    balance = Balance(
        assignment=_assignment(scenario, problem, line),
        station_bound=station_bound,
        cycle_time=problem.grid.time(problem.cycle(line)),
        cycle_time_bound=problem.grid.time(cycle_bound),
    )
    verify(scenario, balance, stations, takt)
    return balance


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
        line, cycle_bound = self._minimise(second, LAST_SHARE, line)
        return line, station_bound, cycle_bound

    def for_stations(self) -> tuple[Line, int, int]:
        first = Goal.of(self.problem, "cycle", stations=self.stations)
        line, cycle_bound = self._minimise(first, LAST_SHARE)
        second = Goal(self.problem, "stations", station_count(line), self.problem.cycle(line))
        line, station_bound = self._minimise(second, LAST_SHARE, line)
        return line, station_bound, cycle_bound

    def _minimise(self, goal: Goal, share: float, start: Line | None = None) -> tuple[Line, int]:
        incumbent = Incumbent(goal, self._show)
        if start:
            incumbent.offer(start)
        solve(incumbent, self.budget.share(share))
        if incumbent.line is not None:
            return incumbent.line, incumbent.bound
        if incumbent.proven:
            raise NoLineError(why_no_line(self.scenario, self.stations, self.takt, self.budget))
        if self.budget.interrupted.is_set():
            raise LimitError("Balancing was interrupted before it found a line.")
        raise LimitError(
            "The time limit ended before balancing found a line that keeps the rules, or proved "
            "that there is none. Allow more time."
        )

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


def _limits(scenario: Scenario) -> tuple[int | None, Fraction | None]:
    """Either the stations to balance on, or the takt to balance for."""
    target = scenario.target or Target()
    if target.stations is not None:
        return target.stations, None
    if target.takt is not None:
        return None, target.takt
    if scenario.proposal:
        return len(scenario.proposal), None
    raise InputError(
        "There is no target to balance for.",
        "Give a cycle time (--cycle-time) or a number of stations (--stations).",
        scenario.source,
    )


def _assignment(scenario: Scenario, problem: Problem, line: Line) -> Assignment:
    position = {id: at for ids, at in zip(problem.members, line, strict=True) for id in ids}
    stations: list[list[str]] = [[] for _ in range(station_count(line))]
    for task in topological_order(scenario.tasks):
        stations[position[task.id]].append(task.id)
    return tuple(map(tuple, stations))
