"""The cycle that a work sheet shows: the station's planner at work, with every time at its mean."""

from fractions import Fraction

from twin.model.plans import Activity, Cycle, Plan, Step
from twin.model.stations import Station
from twin.simulate import Stuck
from twin.simulate.jobs import Start
from twin.simulate.station import SimulatedStation


def planned_cycle(station: Station, plan: Plan | None, product: int = 0) -> Cycle[Fraction] | None:
    """The second cycle in a row, since only that starts in the modes that a cycle leaves behind.

    None if the station cannot make this product twice in a row on these times.
    """
    if plan is not None:
        own = (step for step in plan.steps if step.product == product)
        plan = Plan(tuple(Step(step.task, step.route, step.index, step.unit) for step in own))
    alone = station.for_product(product) if station.mix else station
    simulated = SimulatedStation(alone.following(plan), plan, _at_means, lambda starts: starts[0])
    try:
        simulated.run_cycle()
        runs = simulated.run_cycle().runs
    except Stuck:
        return None
    return tuple(
        Activity(
            Step(*run.start.job.place, run.start.unit.number, product),
            Fraction(run.at),
            Fraction(run.changeover),
            Fraction(run.at + run.length),
        )
        for run in runs
    )


def _at_means(start: Start) -> tuple[Fraction, Fraction]:
    return start.chain.mean, start.chain.mean + start.job.operation.time.mean
