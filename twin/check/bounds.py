"""Bounds on a cycle that need no search. They stand in where a search meets its limit."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from twin.check.workload import Job, Workload
from twin.model.outcomes import CycleTimes
from twin.model.precedence import topological_order
from twin.model.stations import Station
from twin.model.tasks import Task

_Length = Callable[[Job], Fraction]

MAX_TICKS = 2**44


def safe_times(work: Workload) -> tuple[CycleTimes, ...]:
    """For each product, among the cycles that end."""
    return tuple(
        CycleTimes(
            best=_any_schedule_takes(work, tasks, lambda job: job.span()[0]),
            worst=_one_by_one(work, tasks),
            worst_at_least=_any_schedule_takes(work, tasks, lambda job: job.span()[1]),
        )
        for tasks in work.products
    )


def longest_possible(work: Workload) -> Fraction:
    return max(_one_by_one(work, tasks) for tasks in work.products)


def time_alone(station: Station, task: Task) -> Fraction:
    """What a task takes at the least on one copy, with every time at its maximum."""
    alone = replace(station, tasks=(task,), copies=1)
    return alone.pace([times.worst_at_least for times in safe_times(Workload(alone))])


def fits_in_ticks(work: Workload) -> bool:
    """Whether every sum in the checker and in CP-SAT stays exact."""
    costs = [work.cost_grid.ticks(job.cost(chain)) for job, chain in work.setups()]
    limits = map(work.cost_grid.ticks, work.cost_limits.values())
    charged = [*costs, *limits] if work.cost_limits else []
    return max([work.grid.ticks(longest_possible(work)), *charged]) <= MAX_TICKS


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
        and all(
            _highest_cost(work, tasks, owner) < limit
            for owner, limit in work.cost_limits.items()
            for tasks in work.products
        )
    )


def _one_by_one(work: Workload, tasks: Sequence[Task]) -> Fraction:
    """No cycle that ends is longer, since some operation runs at every instant."""

    def longest(job: Job) -> Fraction:
        chains = work.pool(job).setups(job).values()
        return max((job.span(chain)[1] for chain in chains), default=Fraction(0))

    return _total(work, tasks, longest, max)


def _highest_cost(work: Workload, tasks: Sequence[Task], owner: str | None) -> Fraction:
    def cost(job: Job) -> Fraction:
        charged = owner in work.accounts(job)
        return max(map(job.cost, work.pool(job).setups(job).values())) if charged else Fraction(0)

    return _total(work, tasks, cost, max)


def _any_schedule_takes(work: Workload, tasks: Sequence[Task], length: _Length) -> Fraction:
    """The longest chain of tasks, or the highest load per unit."""
    if work.sequential:
        return _total(work, tasks, length, min)
    ends: dict[str, Fraction] = {}
    for task in topological_order(tasks):
        start = max((ends[id] for id in work.predecessors(task)), default=Fraction(0))
        ends[task.id] = start + _total(work, [task], length, min)
    loads = [_load(work, tasks, name, length) / pool.units for name, pool in work.pools.items()]
    return max([*ends.values(), *loads], default=Fraction(0))


def _load(work: Workload, tasks: Sequence[Task], machine: str, length: _Length) -> Fraction:
    def share(job: Job) -> Fraction:
        return length(job) if job.operation.machine == machine else Fraction(0)

    return _total(work, tasks, share, min)


def _total(
    work: Workload,
    tasks: Sequence[Task],
    length: _Length,
    pick: Callable[[Iterable[Fraction]], Fraction],
) -> Fraction:
    """The sum over the tasks, each along the route that `pick` prefers."""
    zero = Fraction(0)
    routes = (work.routes[task.id] or [[]] for task in tasks)
    return sum((pick(sum(map(length, jobs), zero) for jobs in each) for each in routes), zero)
