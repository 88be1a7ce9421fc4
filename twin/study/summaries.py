"""Exact findings, put into the plain numbers of a `Result`."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from twin.model.flow import LineFlow
from twin.model.outcomes import Balance, CheckedLine, StationCheck
from twin.model.plans import Activity
from twin.model.precedence import topological_order
from twin.model.results import (
    BalanceResult,
    Bar,
    Result,
    StationResult,
    TargetResult,
    TaskResult,
)
from twin.model.scenario import Scenario, Target
from twin.model.stations import Station
from twin.study.verdicts import Judgement


def number(value: Fraction | None) -> float | None:
    return None if value is None else float(value)


def outline(command: str, scenario: Scenario, judgement: Judgement) -> Result:
    """What every command's result holds."""
    return Result(
        command=command,
        name=scenario.name,
        unit=scenario.unit,
        verdict=judgement.verdict,
        reason=judgement.reason,
        target=_target(scenario.target) if scenario.target else None,
        tasks=tuple(TaskResult(t.id, t.label, float(t.time), t.after) for t in scenario.tasks),
        notes=scenario.notes,
    )


def _target(target: Target) -> TargetResult:
    demand, available = number(target.demand), number(target.available_time)
    return TargetResult(number(target.takt), target.stations, demand, available)


def balance_result(scenario: Scenario, balance: Balance) -> BalanceResult:
    stations = scenario.stations(balance.assignment)
    work = sum((task.time for task in scenario.tasks), Fraction(0))
    capacity = len(stations) * balance.cycle_time
    efficiency = work / capacity if capacity else Fraction(1)
    takt = scenario.target.takt if scenario.target else None
    return BalanceResult(
        task_count=len(scenario.tasks),
        work_content=float(work),
        station_count=len(stations),
        station_bound=balance.station_bound,
        cycle_time=float(balance.cycle_time),
        cycle_time_bound=float(balance.cycle_time_bound),
        efficiency=float(efficiency),
        balance_delay=float(1 - efficiency),
        idle_time=float(capacity - work),
        critical_stations=tuple(s.name for s in stations if s.coarse_time == balance.cycle_time),
        assignment=balance.assignment,
        efficiency_at_target=float(work / (len(stations) * takt)) if takt else None,
    )


def unchecked_results(
    stations: Sequence[Station], flow: LineFlow | None = None
) -> tuple[StationResult, ...]:
    return tuple(
        StationResult(
            name=station.name,
            tasks=tuple(task.id for task in topological_order(station.tasks)),
            coarse_time=float(station.coarse_time),
            planner=station.cell.planner,
            execution=station.cell.execution,
            buffer_after=station.buffer_after,
            simulated_time=flow.stations[position].work_time if flow else None,
        )
        for position, station in enumerate(stations)
    )


def checked_results(line: CheckedLine, flow: LineFlow | None = None) -> tuple[StationResult, ...]:
    return tuple(map(_checked, unchecked_results(line.stations, flow), line.stations, line.checks))


def _checked(result: StationResult, station: Station, check: StationCheck) -> StationResult:
    cycle = check.witness[-1] if check.witness else None
    return replace(
        result,
        best_time=number(check.best_time),
        worst_time=number(check.worst_time),
        worst_time_bound=float(check.worst_time_bound),
        proven=check.proven,
        guaranteed=check.guaranteed,
        stuck=check.stuck,
        attained=check.attained,
        explanation=check.explanation,
        transformation=check.transformation,
        states=check.states,
        worst_cycle=None if cycle is None else tuple(_bar(station, a) for a in cycle),
    )


def _bar(station: Station, activity: Activity[Fraction]) -> Bar:
    step = activity.step
    task = next(task for task in station.tasks if task.id == step.task)
    route = task.routes[step.route]
    operation = route[step.index]
    fallback = task.label if len(route) == 1 else f"step {step.index + 1}"
    return Bar(
        task=task.id,
        operation=operation.name or operation.id or fallback,
        machine=operation.machine,
        unit=step.unit + 1,
        start=float(activity.start),
        changeover=float(activity.changeover),
        end=float(activity.end),
    )
