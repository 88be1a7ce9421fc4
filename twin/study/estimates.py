"""Where phase 2 departs from phase 1's coarse times, and why."""

from collections.abc import Iterator
from fractions import Fraction

from twin.model.outcomes import CheckedLine, StationCheck
from twin.model.plans import Cycle, cycle_length
from twin.model.results import Discrepancy
from twin.model.stations import Station
from twin.model.units import Unit, format_time

_REMEDIES = {
    "estimates": "Correct the tasks' coarse times, or the times of their operations.",
    "ranges": "Narrow the widest time ranges here, or plan on their maxima.",
    "changeovers": "Group the operations of one mode, or shorten the changeovers.",
    "start-up": "Set the machines to their working modes before the line starts.",
    "overlap": "Plan with the checked time: the station has more room than its load suggests.",
}


def estimate_discrepancies(line: CheckedLine, unit: Unit) -> Iterator[Discrepancy]:
    for station, check in line.pairs:
        if check.stuck:
            remedy = "Add the missing changeover or machine, raise the limit, or move a task."
            yield Discrepancy("estimate", station.name, check.explanation or "", remedy=remedy)
        elif check.proven:
            product = check.witness_products[-1]
            planned = station.for_product(product) if station.mix else station
            subject = (
                f"The tasks of {station.mix.products[product]}" if station.mix else "Its tasks"
            )
            if check.worst_time != planned.coarse_time:
                yield _difference(subject, planned, check, unit, _keeps_modes(station))


def _keeps_modes(station: Station) -> bool:
    """With one mode for each machine, a unit changes over only once after start-up."""
    products = range(len(station.mix.products)) if station.mix else ()
    loads = [station.for_product(product) for product in products] or [station]
    operations = (op for load in loads for task in load.tasks for op in task.operations)
    modes = {(op.machine, op.mode) for op in operations if op.mode is not None}
    return len(modes) == len({machine for machine, _ in modes})


def _difference(
    subject: str, station: Station, check: StationCheck, unit: Unit, keeps_modes: bool
) -> Discrepancy:
    size = check.worst_time_bound - station.coarse_time
    parts = _causes(station, check.witness[-1])
    if keeps_modes:
        parts["start-up"] = parts.pop("changeovers")
    ranked = sorted(filter(parts.get, parts), key=lambda cause: -abs(parts[cause]))
    message = (
        f"{subject} were estimated at {format_time(station.coarse_time, unit)}, and it takes "
        f"{'up to' if size > 0 else 'at most'} {format_time(check.worst_time_bound, unit)}"
    )
    if not check.guaranteed:
        message += " with unbounded times at their means"
    if ranked:
        message += ": " + "; ".join(_cause(cause, parts[cause], unit) for cause in ranked)
    remedy = next((_REMEDIES[cause] for cause in ranked if parts[cause] * size > 0), None)
    return Discrepancy(
        "estimate", station.name, f"{message}.", float(size / station.copies), remedy
    )


def _causes(station: Station, cycle: Cycle[Fraction]) -> dict[str, Fraction]:
    """They add up to the difference between the worst cycle and the coarse time."""
    tasks = {task.id: task for task in station.tasks}
    steps = [activity.step for activity in cycle]
    means = sum((tasks[s.task].routes[s.route][s.index].time.mean for s in steps), Fraction(0))
    held = sum((activity.end - activity.start for activity in cycle), Fraction(0))
    changeovers = sum((activity.changeover for activity in cycle), Fraction(0))
    return {
        "estimates": means - station.coarse_time,
        "ranges": held - changeovers - means,
        "changeovers": changeovers,
        "overlap": cycle_length(cycle) - held,
    }


def _cause(cause: str, size: Fraction, unit: Unit) -> str:
    time, more = format_time(abs(size), unit, digits=4), size > 0
    return {
        "estimates": f"its operations add up to {time} {'more' if more else 'less'} than estimated",
        "ranges": f"varying times run {time} {'over' if more else 'under'} their means",
        "changeovers": f"changeovers take {time}",
        "start-up": f"changing over takes {time}, once after start-up",
        "overlap": f"machines working side by side save {time}",
    }[cause]
