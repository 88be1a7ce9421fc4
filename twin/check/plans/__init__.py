"""The `best` planner's fixed plan. On a mixed line each product has its own."""

from dataclasses import dataclass, replace
from fractions import Fraction

from twin.check import bounds
from twin.check.workload import Workload
from twin.model.budget import Budget
from twin.model.errors import LimitError, NoLineError
from twin.model.plans import Plan
from twin.model.precedence import topological_order
from twin.model.stations import Station

NO_PLAN = "No fixed plan can run cycle after cycle on its machines, changeovers, waits and costs."
PLAN_UNDECIDED = "No plan was found within the limit, nor a proof that none exists."
PLAN_UNPROVEN = "Its plan is the best found within the limit; a shorter one may exist."


@dataclass(frozen=True)
class Planning:
    """While a product runs alone, no plan's longest cycle is below its entry in `bounds`.

    If `proven`, the plan reaches them, or there is no plan that runs cycle after cycle.
    """

    plan: Plan | None
    bounds: tuple[Fraction, ...]
    proven: bool


def plan_work(work: Workload, budget: Budget) -> Planning:
    station = work.station
    if station.mix is None:
        return _plan_product(work, budget)
    count = len(station.mix.products)
    each = [
        _plan_product(Workload(station.for_product(product)), budget.share(1 / (count - product)))
        for product in range(count)
    ]
    if any(planning.plan is None for planning in each):
        # A product that cannot follow itself never has to in some given sequences.
        repeats = isinstance(station.mix.sequence, str)
        return Planning(None, (), repeats and any(p.proven and p.plan is None for p in each))
    steps = (
        replace(step, product=product)
        for product, planning in enumerate(each)
        for step in (planning.plan.steps if planning.plan else ())
    )
    return Planning(
        Plan(tuple(steps)), sum((p.bounds for p in each), ()), all(p.proven for p in each)
    )


def _plan_product(work: Workload, budget: Budget) -> Planning:
    """At a limit the serial plan stands in, unless it might get stuck."""
    (safe,) = bounds.safe_times(work)
    if not all(work.routes.values()):
        return Planning(None, (), proven=True)
    if not work.order_matters:
        return Planning(serial_plan(work), (safe.worst_at_least,), proven=True)
    plan, bound, proven = None, Fraction(0), False
    if not budget.spent and bounds.fits_in_ticks(work):
        from twin.check.plans.search import find_best_plan

        plan, bound, proven = find_best_plan(work, budget)
    if plan is None and bounds.never_stuck(work):
        plan = serial_plan(work)
    return Planning(plan, (max(bound, safe.worst_at_least),), proven)


def station_plan(station: Station, budget: Budget) -> Planning | None:
    """For simulation without a check. None where the station's planner needs no plan."""
    if station.cell.planner != "best" or not station.tasks:
        return None
    planning = plan_work(Workload(station), budget)
    if planning.plan is None and planning.proven:
        raise NoLineError(f"Station {station.name} gets stuck. {NO_PLAN}")
    if planning.plan is None:
        raise LimitError(f"Station {station.name}: {PLAN_UNDECIDED}")
    return planning


def serial_plan(work: Workload) -> Plan:
    """Task after task on its shortest route. No plan is better where order cannot matter."""
    routes = (
        min(work.routes[task.id], key=lambda jobs: sum(job.span()[1] for job in jobs), default=[])
        for task in topological_order(work.tasks)
    )
    return Plan(tuple(job.on(0) for route in routes for job in route))
