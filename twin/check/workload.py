"""A station's work, resolved: the operations that may run, on which units, from which modes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from twin.check.changeovers import NO_CHANGEOVER, Chain, quickest_chains
from twin.model.plans import Plan, Step
from twin.model.stations import Machine, Station
from twin.model.tasks import Operation, Task
from twin.model.times import span
from twin.model.units import Grid

Mode = str | None
"""None is the mode of a unit that has not been given one yet."""


@dataclass(frozen=True, eq=False)
class Job:
    """An operation in its place: `task.routes[route][index]`.

    `origin` is the task's id in the scenario. On a mixed line `task.id` names the product too.
    """

    task: Task
    route: int
    index: int
    product: int
    origin: str

    @property
    def operation(self) -> Operation:
        return self.task.routes[self.route][self.index]

    @property
    def is_first(self) -> bool:
        return self.index == 0

    @property
    def is_last(self) -> bool:
        return self.index == len(self.task.routes[self.route]) - 1

    def on(self, unit: int) -> Step:
        return Step(self.origin, self.route, self.index, unit, self.product)

    def span(self, chain: Chain = NO_CHANGEOVER) -> tuple[Fraction, Fraction]:
        """The shortest and longest time for which it holds its unit."""
        shortest, longest = span(self.operation.time)
        return shortest + chain.shortest, longest + chain.longest

    def cost(self, chain: Chain) -> Fraction:
        return self.operation.cost + chain.cost


@dataclass(frozen=True, eq=False)
class Pool:
    """The units of one machine, and the jobs that need one."""

    machine: Machine
    jobs: tuple[Job, ...]
    planned_units: int = 0

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        """Those in which an idle unit can be, the one at start-up first."""
        wanted = [job.operation.mode for job in self.jobs if job.operation.mode is not None]
        return tuple(dict.fromkeys([self.machine.initial_mode, *wanted]))

    @cached_property
    def changes_over(self) -> bool:
        return sum(mode is not None for mode in self.modes) > 1

    @cached_property
    def units(self) -> int:
        """Without modes, a task at a time per unit leaves any further units idle for ever,
        unless a plan names them."""
        if self.changes_over:
            return self.machine.count
        tasks = len({job.task.id for job in self.jobs})
        return min(self.machine.count, max(tasks, self.planned_units))

    @cached_property
    def _chains(self) -> dict[str, dict[str, Chain]]:
        return {m: quickest_chains(self.machine, m) for m in self.modes if m is not None}

    def chain(self, source: Mode, target: Mode) -> Chain | None:
        """None where the switch is illegal."""
        if source is None or target is None:
            return NO_CHANGEOVER
        return self._chains[source].get(target)

    def sets_mode(self, job: Job) -> bool:
        return self.changes_over and job.operation.mode is not None

    def setups(self, job: Job) -> Mapping[int | None, Chain]:
        """The legal chains by the number of the unit's mode, or under None if that is moot."""
        if not self.sets_mode(job):
            return {None: NO_CHANGEOVER}
        chains = (self.chain(source, job.operation.mode) for source in self.modes)
        return {number: chain for number, chain in enumerate(chains) if chain is not None}


class Workload:
    """Holds only the routes that the planner may take. Without a plan, `best` may take any.

    Each of `products` is a list of tasks of its own, of which a cycle runs one.
    """

    def __init__(self, station: Station, plan: Plan | None = None) -> None:
        self.station, self.plan = station, plan
        by_product = _tasks_by_product(station)
        self.products = [list(tasks.values()) for tasks in by_product]
        self.tasks = [task for tasks in self.products for task in tasks]
        self.ids = {(p, id): t.id for p, tasks in enumerate(by_product) for id, t in tasks.items()}
        self.routes: dict[str, list[list[Job]]] = {
            task.id: [
                [Job(task, route, i, product, origin) for i in range(len(task.routes[route]))]
                for route in self._open_routes(task)
            ]
            for product, tasks in enumerate(by_product)
            for origin, task in tasks.items()
        }
        self.jobs = [job for routes in self.routes.values() for jobs in routes for job in jobs]
        self.pools = {
            machine.name: Pool(machine, jobs, self._planned_units(machine))
            for machine in station.machines
            if (jobs := tuple(j for j in self.jobs if j.operation.machine == machine.name))
        }

    def _planned_units(self, machine: Machine) -> int:
        steps = self.plan.steps if self.plan else ()
        on_it = (step for step in steps if self.job(step).operation.machine == machine.name)
        return max((step.unit + 1 for step in on_it), default=0)

    def _open_routes(self, task: Task) -> list[int]:
        if self.plan is not None:
            return [self._planned_routes[task.id]] if task.id in self._planned_routes else []
        runnable = list(self.station.routes(task))
        return runnable[:1] if self.station.cell.planner == "priority" else runnable

    @cached_property
    def _planned_routes(self) -> dict[str, int]:
        steps = self.plan.steps if self.plan else ()
        return {self.ids[step.product, step.task]: step.route for step in steps}

    @property
    def sequential(self) -> bool:
        return self.station.cell.execution == "sequential"

    def pool(self, job: Job) -> Pool:
        return self.pools[job.operation.machine]

    def job(self, step: Step) -> Job:
        routes = self.routes[self.ids[step.product, step.task]]
        return next(jobs for jobs in routes if jobs[0].route == step.route)[step.index]

    def predecessors(self, task: Task) -> list[str]:
        """Those at this station."""
        return [id for id in dict.fromkeys(task.after) if id in self.routes]

    @cached_property
    def _releasers(self) -> dict[str, list[Job]]:
        return {
            operation.id: [
                next((job for job in jobs if job.operation.id == operation.id), jobs[-1])
                for jobs in self.routes[task.id]
            ]
            for task in self.tasks
            for operation in task.operations
            if operation.id is not None
        }

    def waits(self, job: Job) -> dict[str, list[Job]]:
        """For each operation id at this station that holds it up: the jobs, one per route of the
        other task, whose end releases it."""
        return {id: self._releasers[id] for id in job.operation.after if id in self._releasers}

    def setups(self) -> Iterator[tuple[Job, Chain]]:
        return ((job, c) for job in self.jobs for c in self.pool(job).setups(job).values())

    @cached_property
    def cost_limits(self) -> dict[str | None, Fraction]:
        """By machine, and the cell's under None."""
        limits = [(name, pool.machine.cost_limit) for name, pool in self.pools.items()]
        every = [(None, self.station.cell.cost_limit), *limits]
        return {owner: limit for owner, limit in every if limit is not None}

    def accounts(self, job: Job) -> list[str | None]:
        """The keys of the cost limits that a job counts against."""
        return [owner for owner in (None, job.operation.machine) if owner in self.cost_limits]

    @cached_property
    def grid(self) -> Grid:
        return Grid.fitting(bound for job, chain in self.setups() for bound in job.span(chain))

    @cached_property
    def cost_grid(self) -> Grid:
        costs = [job.cost(chain) for job, chain in self.setups()]
        return Grid.fitting([*costs, *self.cost_limits.values()])

    @property
    def order_matters(self) -> bool:
        """Otherwise exactly one operation runs at any time, and a cycle is the sum of them."""
        pools = self.pools.values()
        several = max(map(len, self.products)) > 1
        overlap = several and not self.sequential and sum(pool.units for pool in pools) > 1
        return (
            overlap
            or bool(self.cost_limits)
            or any(pool.changes_over for pool in pools)
            or any(self.waits(job) for job in self.jobs)
        )


def _tasks_by_product(station: Station) -> list[dict[str, Task]]:
    """By their ids in the scenario."""
    if station.mix is None:
        return [{task.id: task for task in station.tasks}]
    return [
        {task.id: _marked(task, name) for task in station.for_product(product).tasks}
        for product, name in enumerate(station.mix.products)
    ]


def _marked(task: Task, product: str) -> Task:
    """With names that keep it apart from the same task of another product."""

    def mark(name: str) -> str:
        return f"{name} ({product})"

    routes = tuple(
        tuple(replace(o, id=o.id and mark(o.id), after=tuple(map(mark, o.after))) for o in route)
        for route in task.routes
    )
    after = tuple(map(mark, task.after))
    return replace(task, id=mark(task.id), name=mark(task.label), after=after, routes=routes)
