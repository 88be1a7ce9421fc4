"""Bounds on a cycle that need no search. They stand in where a search meets its limit."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction

from twin.check.workload import Job, Workload
from twin.model.precedence import topological_order
from twin.model.stations import Station
from twin.model.tasks import Task

_Length = Callable[[Job], Fraction]

MAX_TICKS = 2**44


def fits_in_ticks(work: Workload) -> bool:
    """Whether every sum in the checker and in CP-SAT stays exact."""
    costs = [work.cost_grid.ticks(job.cost(chain)) for job, chain in work.setups()]
    limits = map(work.cost_grid.ticks, work.cost_limits.values())
    charged = [*costs, *limits] if work.cost_limits else []
    return max([work.grid.ticks(longest_possible(work)), *charged]) <= MAX_TICKS


def shortest_possible(work: Workload) -> Fraction:
    """No cycle is shorter."""
    return _any_schedule_takes(work, lambda job: job.span()[0])


def worst_at_least(work: Workload) -> Fraction:
    """The cycle with every time at its maximum is no shorter."""
    return _any_schedule_takes(work, lambda job: job.span()[1])


def longest_possible(work: Workload) -> Fraction:
    """No cycle that ends is longer, since some operation runs at every instant."""

    def longest(job: Job) -> Fraction:
        chains = work.pool(job).setups(job).values()
        return max((job.span(chain)[1] for chain in chains), default=Fraction(0))

    return sum(_per_task(work, longest, max).values(), Fraction(0))


def never_stuck(work: Workload) -> bool:
    """A sufficient condition."""
    return (
        all(work.routes.values())
        and not any(work.waits(job) for job in work.jobs)
        and all(
            len(pool.setups(job)) == len(pool.modes)
            for pool in work.pools.values()
            for job in pool.jobs
            if pool.sets_mode(job)
        )
        and all(_highest_cost(work, owner) < limit for owner, limit in work.cost_limits.items())
    )


def _highest_cost(work: Workload, owner: str | None) -> Fraction:
    def cost(job: Job) -> Fraction:
        charged = owner in work.accounts(job)
        return max(map(job.cost, work.pool(job).setups(job).values())) if charged else Fraction(0)

    return sum(_per_task(work, cost, max).values(), Fraction(0))


def _any_schedule_takes(work: Workload, length: _Length) -> Fraction:
    """The longest chain of tasks, or the highest load per unit."""
    lengths = _per_task(work, length, min)
    if work.sequential:
        return sum(lengths.values(), Fraction(0))
    ends: dict[str, Fraction] = {}
    for task in topological_order(work.station.tasks):
        ends[task.id] = lengths[task.id] + max(
            map(ends.__getitem__, work.predecessors(task)), default=0
        )
    loads = [_load(work, name, length) / pool.units for name, pool in work.pools.items()]
    return max([*ends.values(), *loads], default=Fraction(0))


def _load(work: Workload, machine: str, length: _Length) -> Fraction:
    def share(job: Job) -> Fraction:
        return length(job) if job.operation.machine == machine else Fraction(0)

    return sum(_per_task(work, share, min).values(), Fraction(0))


def _per_task(
    work: Workload, length: _Length, pick: Callable[[Iterable[Fraction]], Fraction]
) -> dict[str, Fraction]:
    """The sum along the route that `pick` prefers."""
    return {
        id: pick([sum(map(length, route), Fraction(0)) for route in routes] or [Fraction(0)])
        for id, routes in work.routes.items()
    }


def time_alone(station: Station, task: Task) -> Fraction:
    """What a task takes at the least on this equipment, with every time at its maximum."""
    return worst_at_least(Workload(replace(station, tasks=(task,))))
