"""Exact findings, put into the plain numbers of a `Result`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from twin.model.errors import LimitError, NoLineError
from twin.model.flow import LineFlow
from twin.model.outcomes import Balance, CheckedLine, StationCheck
from twin.model.plans import Activity, Cycle
from twin.model.precedence import topological_order
from twin.model.products import Mix
from twin.model.results import (
    BalanceResult,
    Bar,
    MixResult,
    OtherLine,
    ProductTimes,
    Result,
    StationResult,
    TargetResult,
    TaskResult,
)
from twin.model.scenario import Scenario, Target
from twin.model.stations import Station
from twin.model.tasks import Task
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
        tasks=tuple(map(_task, scenario.tasks)),
        mix=_mix(scenario.mix) if scenario.mix else None,
        notes=scenario.notes,
        input_notes=scenario.notes,
    )


def result_of(work: Callable[[], Result], command: str, scenario: Scenario) -> Result:
    """That no line exists, or that none was found in time, is a result too."""
    try:
        return work()
    except NoLineError as error:
        return outline(command, scenario, Judgement("misses", str(error)))
    except LimitError as error:
        return outline(command, scenario, Judgement("undecided", str(error)))


def _task(task: Task) -> TaskResult:
    times = tuple(float(variant.time) if variant else 0.0 for variant in task.variants)
    time, tools = float(task.time), task.tools or None
    return TaskResult(task.id, task.label, time, task.after, task.category, times or None, tools)


def _target(target: Target) -> TargetResult:
    demand, available = number(target.demand), number(target.available_time)
    return TargetResult(number(target.takt), target.stations, demand, available)


def _mix(mix: Mix) -> MixResult:
    sequence = mix.sequence if isinstance(mix.sequence, str) else "given"
    return MixResult(mix.products, tuple(map(float, mix.shares)), mix.basis, sequence)


def with_line(result: Result, line: CheckedLine, flow: LineFlow | None = None) -> Result:
    over_mix = result.mix is not None and result.mix.basis == "mean"
    return replace(
        result,
        cycle_time=number(line.cycle_time),
        mix_cycle_time=number(line.pace) if over_mix else None,
        stations=checked_results(line, flow),
    )


def other_line(line: CheckedLine) -> OtherLine:
    return OtherLine(line.size, number(line.pace), checked_results(line))


def balance_result(scenario: Scenario, balance: Balance) -> BalanceResult:
    stations = scenario.stations(balance.assignment, balance.copies)
    work = sum((task.time for task in scenario.tasks), Fraction(0))
    capacity = balance.size * balance.cycle_time
    efficiency = work / capacity if capacity else Fraction(1)
    takt = scenario.target.takt if scenario.target else None
    return BalanceResult(
        task_count=len(scenario.tasks),
        work_content=float(work),
        station_count=balance.size,
        station_bound=balance.station_bound,
        cycle_time=float(balance.cycle_time),
        cycle_time_bound=float(balance.cycle_time_bound),
        efficiency=float(efficiency),
        balance_delay=float(1 - efficiency),
        idle_time=float(capacity - work),
        critical_stations=tuple(
            s.name for s in stations if s.coarse_time / s.copies == balance.cycle_time
        ),
        assignment=balance.assignment,
        efficiency_at_target=float(work / (balance.size * takt)) if takt else None,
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
            copies=station.copies,
            buffer_after=station.buffer_after,
            products=_products(station),
            simulated_time=flow.stations[position].work_time if flow else None,
        )
        for position, station in enumerate(stations)
    )


def checked_results(line: CheckedLine, flow: LineFlow | None = None) -> tuple[StationResult, ...]:
    results = map(_checked, unchecked_results(line.stations, flow), line.stations, line.checks)
    return tuple(map(_planned, results, line.stations, line.checks) if flow else results)


def _planned(result: StationResult, station: Station, check: StationCheck) -> StationResult:
    # Imported here, so that a command without simulation does not load it.
    from twin.study.planned_cycles import planned_cycle

    if result.products is None:
        return replace(result, planned_cycle=_bars(station, planned_cycle(station, check.plan)))
    products = (
        replace(times, planned_cycle=_bars(station, planned_cycle(station, check.plan, product)))
        for product, times in enumerate(result.products)
    )
    return replace(result, products=tuple(products))


def _checked(result: StationResult, station: Station, check: StationCheck) -> StationResult:
    cycle = check.witness[-1] if check.witness else None
    over_mix = station.mix is not None and station.mix.basis == "mean"
    pace, least = check.pace(station), check.pace_at_least(station)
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
        mix_time=float(pace * station.copies) if over_mix and pace is not None else None,
        mix_time_bound=float(least * station.copies) if over_mix else None,
        products=_products(station, check),
        worst_product=station.mix.products[check.witness_products[-1]]
        if station.mix and cycle is not None
        else None,
        worst_cycle=_bars(station, cycle),
    )


def _products(
    station: Station, check: StationCheck | None = None
) -> tuple[ProductTimes, ...] | None:
    if station.mix is None:
        return None
    checked = check.products if check and check.worst_time is not None else ()
    return tuple(
        ProductTimes(
            name,
            float(station.for_product(product).coarse_time),
            float(checked[product].best) if checked else None,
            float(checked[product].worst) if checked else None,
        )
        for product, name in enumerate(station.mix.products)
    )


def _bars(station: Station, cycle: Cycle[Fraction] | None) -> tuple[Bar, ...] | None:
    return None if cycle is None else tuple(_bar(station, activity) for activity in cycle)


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
