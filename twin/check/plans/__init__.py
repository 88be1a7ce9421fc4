"""The `best` planner's fixed plan."""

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
    """No plan's longest cycle is shorter than `bound`. If `proven`, the plan reaches it, or
    there is no plan that runs cycle after cycle."""

    plan: Plan | None
    bound: Fraction
    proven: bool


def plan_work(work: Workload, budget: Budget) -> Planning:
    """At a limit the serial plan stands in, unless it might get stuck."""
    if not all(work.routes.values()):
        return Planning(None, Fraction(0), proven=True)
    if not work.order_matters:
        return Planning(serial_plan(work), bounds.worst_at_least(work), proven=True)
    planning = Planning(None, Fraction(0), proven=False)
    if not budget.spent and bounds.fits_in_ticks(work):
        from twin.check.plans.search import find_best_plan

        planning = find_best_plan(work, budget)
    if planning.plan is None and bounds.never_stuck(work):
        return replace(planning, plan=serial_plan(work))
    return planning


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
        for task in topological_order(work.station.tasks)
    )
    return Plan(tuple(job.on(0) for route in routes for job in route))
