"""Ways to get more from a line that works, each with what it can be worth."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from twin.model.results import Result, StationResult, TaskResult
from twin.model.units import format_number
from twin.report.findings.critical_path import decisive_tasks
from twin.report.findings.standing import (
    critical_stations,
    exceeds,
    line_size,
    pace,
    runs_over_takt,
    takt,
    time_per_part,
)
from twin.report.wording import count, duration, listing, quantity, rough, shorten, whole_percent

_WORTHWHILE = 0.01
_SAFE_CHANCE = 0.95


class _Gain(NamedTuple):
    """`worth` is a share of the line's output or of its stations."""

    worth: float
    text: str


def gains(result: Result) -> list[str]:
    """Risks to the target come first, then the gains by their worth."""
    losses = list(_losses(result))
    found = [*losses, *_forced_stations(result), *_slowest_station(result)]
    ranked = sorted((gain for gain in found if gain.worth >= _WORTHWHILE), reverse=True)
    texts = [gain.text for gain in ranked]
    if allowance := _allow_for_losses(result):
        cure = [gain.text for gain in ranked if gain in losses][:1]
        return [*cure, allowance, *_slow_products(result), *(t for t in texts if t not in cure)]
    risks = [*_short_shifts(result), *_slow_products(result)]
    return texts + risks if result.verdict == "misses" else risks + texts


def _allow_for_losses(result: Result) -> str | None:
    """For a line that keeps the takt when checked, and misses it when it runs."""
    flow, target, limit, cycle = result.simulation, result.target, takt(result), pace(result)
    if not (flow and target and limit and cycle and runs_over_takt(result)):
        return None
    if exceeds(cycle, limit):
        return None
    late, ways = flow.running_cycle_time.mean - limit, []
    # No number of stations undercuts the longest task.
    if cycle - late >= max((task.time for task in result.tasks), default=0):
        ways.append(
            f"aim at a cycle time of about {rough(cycle - late, result.unit)} (add stations: "
            f"{line_size(result.stations or ()) + 1} to the target)"
        )
    if target.demand is not None:
        ways.append(f"work about {duration(target.demand * late, result.unit, 2)} longer")
    return f"If the losses stay, {', or '.join(ways)}." if ways else None


def _short_shifts(result: Result) -> Iterator[str]:
    flow = result.simulation
    shift = flow.shift if flow else None
    if not (flow and shift and shift.demand and shift.chance):
        return
    if shift.percentile_5 < shift.demand and shift.chance.mean < _SAFE_CHANCE:
        overtime = (shift.demand - shift.percentile_5) * flow.running_cycle_time.mean
        yield (
            f"Keep about {duration(overtime, result.unit, 2)} of overtime in reserve, which covers "
            f"19 shifts in 20: {whole_percent(1 - shift.chance.mean)} fall short of the demand."
        )


def _slow_products(result: Result) -> Iterator[str]:
    limit = takt(result)
    slow = [
        (product.worst_time / station.copies, product.name, station.name)
        for station in result.stations or ()
        if station.mix_time is not None and not exceeds(time_per_part(station), limit)
        for product in station.products or ()
        if product.worst_time and exceeds(product.worst_time / station.copies, limit)
    ]
    if slow:
        time, name, where = max(slow)
        yield (
            f"Do not run {listing([name])} in batches: at {listing([where])} it takes up to "
            f"{quantity(time, result.unit)} a part, and only the mix keeps the takt."
        )


def _losses(result: Result) -> Iterator[_Gain]:
    """Those of the whole line. A station's own loss is a part of them."""
    if result.simulation is None:
        return
    cycle, rate = result.simulation.cycle_time.mean, result.simulation.throughput_per_hour.mean
    for found in result.discrepancies or ():
        if found.kind == "loss" and found.station is None and found.remedy and found.size:
            worth = found.size / (cycle - found.size) if found.size < cycle else 0
            stake = f"{format_number(worth * rate, 2)} parts/h ({whole_percent(worth)})"
            yield _Gain(worth, f"{found.remedy} At stake: {stake}.")


def _forced_stations(result: Result) -> Iterator[_Gain]:
    """Stations that the line needs only because the first plan's checks broke the takt."""
    size, plan, limit = line_size(result.stations or ()), result.balance, takt(result)
    if result.command != "run" or not (plan and limit) or plan.station_count >= size:
        return
    checked = {frozenset(step.tasks): step.checked_time for step in result.loop or ()}
    times = [checked.get(frozenset(tasks)) for tasks in plan.assignment]
    if None in times or len(times) != plan.station_count:
        return
    pairs = zip(times, plan.assignment, strict=True)
    over = [(time, tasks) for time, tasks in pairs if time and exceeds(time, limit)]
    if not over:
        return
    (time, tasks), extra = max(over), size - plan.station_count
    names = _quoted([task for task in result.tasks if task.id in tasks], 3)
    others = f" and relieve {count(len(over) - 1, 'other station')}" if over[1:] else ""
    yield _Gain(
        extra / size,
        f"To save {count(extra, 'station')}, take {quantity(time - limit, result.unit)} out of "
        f"{names}{others}. On a line of {plan.station_count}, that work takes up to "
        f"{quantity(time, result.unit)} at one station.",
    )


def _slowest_station(result: Result) -> Iterator[_Gain]:
    """Time saved there counts until the next slowest station takes over."""
    stations = result.stations or ()
    critical = critical_stations(stations)
    if len(critical) != 1 or not critical[0].proven or not critical[0].worst_time:
        return
    station, cycle = critical[0], time_per_part(critical[0])
    paced = result.simulation is not None and result.simulation.pace is not None
    # Over the takt, other advice says what to save. A line paced by its takt cannot gain.
    if exceeds(cycle, takt(result)) or (paced and takt(result)):
        return
    lead = cycle - max((time_per_part(s) for s in stations if s is not station), default=0)
    for saving, action in _savings(station, result, lead if stations[1:] else 0):
        if 0 < (saved := min(saving, lead)) < cycle:
            then = f"The cycle time can fall by up to {rough(saved, result.unit)}"
            if saved == lead:
                then += ", before another station limits it"
            # Unlike a simulated loss, this is a ceiling that assumes the whole cause away.
            yield _Gain(saved / cycle / 2, f"{action} {then}.")
            return


def _savings(station: StationResult, result: Result, lead: float) -> Iterator[tuple[float, str]]:
    """The most definite first."""
    name, decisive = listing([station.name]), decisive_tasks(station, result.tasks)
    if waste := [task for task in decisive if task.category == "waste"]:
        saving = sum(task.time for task in waste) / station.copies
        yield saving, f"Cut the waste at {name}, the slowest station: {_quoted(waste, 2)}."
    # The planned cycle has the changeovers that recur, and not those of the start-up.
    ids = {task.id for task in decisive}
    if changing := sum(bar.changeover for bar in station.planned_cycle or () if bar.task in ids):
        yield changing / station.copies, f"Shorten the changeovers at {name}, the slowest station."
    first = f", beginning with {_quoted(decisive[:1], 1)}" if decisive else ""
    yield lead, f"For more output, speed up {name}{first}."


def _quoted(tasks: Sequence[TaskResult], limit: int) -> str:
    return listing([f"“{shorten(task.name or task.id, 38)}”" for task in tasks], limit)
