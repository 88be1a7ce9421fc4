"""The names that a station's automata share, and their global declaration."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from twin.automata.names import Names, comment
from twin.check.workload import Job, Pool, Workload
from twin.model.tasks import Task
from twin.model.times import span


def all_of(conditions: Iterable[str]) -> str:
    return " && ".join(condition for condition in conditions if condition)


def none_of(conditions: Iterable[str]) -> str:
    return all_of(f"!({condition or 'true'})" for condition in conditions)


def in_turn(updates: Iterable[str]) -> str:
    return ", ".join(update for update in updates if update)


class Symbols:
    """Every name from the scenario gets a prefix, which keeps it apart from the fixed ones.

    Units are numbered through all machines. A flag exists only where another process reads it.
    """

    def __init__(self, work: Workload, paths: Sequence[Sequence[Task]]) -> None:
        self.work, self.paths = work, paths
        self.names = names = Names()
        self.job = {job: names.fresh(_title(job), "op_") for job in work.jobs}
        self.first_unit: dict[Pool, int] = {}
        self.unit_names: list[str] = []
        for pool in work.pools.values():
            self.first_unit[pool] = len(self.unit_names)
            self.unit_names += [
                names.fresh(f"{pool.machine.name}_{unit + 1}", "unit_")
                for unit in range(pool.units)
            ]
        self.mode = {
            pool: [names.fresh(f"{name}_{mode or 'unset'}", "mode_") for mode in pool.modes]
            for name, pool in work.pools.items()
            if pool.changes_over
        }
        self.cost = {owner: names.fresh(owner or "cell", "cost_") for owner in work.cost_limits}
        self.done = {id: names.fresh(id, "done_") for id in self._awaited_tasks()}
        self.ended: dict[str, str] = {}
        self.releases: dict[Job, list[str]] = {job: [] for job in work.jobs}
        waits = {id: jobs for job in work.jobs for id, jobs in work.waits(job).items()}
        for id, jobs in waits.items():
            self.ended[id] = names.fresh(id, "ended_")
            for job in jobs:
                self.releases[job].append(self.ended[id])

    def _awaited_tasks(self) -> list[str]:
        tasks = self.work.tasks
        return list(dict.fromkeys(id for task in tasks for id in self.foreign_predecessors(task)))

    @cached_property
    def _path_of(self) -> dict[str, int]:
        return {task.id: number for number, path in enumerate(self.paths) for task in path}

    def foreign_predecessors(self, task: Task) -> list[str]:
        """Those in other processes. Its own process keeps the order by itself."""
        own = self._path_of[task.id]
        return [id for id in self.work.predecessors(task) if self._path_of[id] != own]

    @cached_property
    def has_ranges(self) -> bool:
        spans = (job.span(chain) for job, chain in self.work.setups())
        return any(shortest < longest for shortest, longest in spans)

    @property
    def paced(self) -> bool:
        """A fixed plan is monotone in its durations, so only the two extremes need a run."""
        return self.has_ranges and self.work.plan is not None

    def declaration(self, heading: Sequence[str]) -> str:
        comments = [f"// {comment(line)}" for line in heading]
        return "\n".join([*comments, *self._constants(), *self._channels(), *self._state(), ""])

    def _constants(self) -> Iterator[str]:
        # UPPAAL has no empty arrays.
        yield f"\nconst int OPERATIONS = {max(1, len(self.job))};"
        yield f"const int UNITS = {max(1, len(self.unit_names))};"
        counts = [len(tasks) for tasks in self.work.products]
        yield f"const int PRODUCTS = {len(counts)};"
        yield f"const int TASKS[PRODUCTS] = {{{', '.join(map(str, counts))}}};"
        yield "const int ANYONE = -1;\n"
        for number, (job, name) in enumerate(self.job.items()):
            shortest, longest = (self.work.grid.ticks(t) for t in span(job.operation.time))
            about = f"{job.task.label}: {job.operation.machine}, {shortest} to {longest} ticks"
            yield f"const int {name} = {number}; // {comment(about)}"
        for modes in self.mode.values():
            yield from (f"const int {name} = {number};" for number, name in enumerate(modes))

    def _channels(self) -> Iterator[str]:
        widest = max((pool.units for pool in self.work.pools.values()), default=1)
        yield "\nbroadcast chan begin[PRODUCTS]; // a new workpiece"
        yield f"broadcast chan start[OPERATIONS][{widest}]; // planner to process and unit"
        yield "broadcast chan stop[OPERATIONS]; // unit to process and planner"
        yield "chan goes_on; // the unit that is asked does not end at this instant\n"

    def _state(self) -> Iterator[str]:
        yield "bool due[OPERATIONS]; // next in its process"
        yield "bool busy[UNITS];"
        yield "int[0,PRODUCTS-1] product;"
        yield f"int[0,{max(map(len, self.work.products))}] tasks_ended;"
        yield "int[ANYONE,UNITS] asked = ANYONE; // the unit that may report its end"
        if self.mode:
            yield f"int[0,{max(map(len, self.mode.values())) - 1}] mode[UNITS];"
        if self.work.sequential:
            yield "bool locked; // one task at a time"
        for owner, name in self.cost.items():
            limit = self.work.cost_grid.ticks(self.work.cost_limits[owner])
            yield f"int[0,{limit}] {name}; // in steps of {self.work.cost_grid.tick}"
        yield from (f"bool {flag};" for flag in (*self.done.values(), *self.ended.values()))
        if self.paced:
            yield "bool slow; // every time at its maximum, or else at its minimum"
        elif self.has_ranges:
            yield "clock since_dispatch;"


def _title(job: Job) -> str:
    route = f"_route{job.route + 1}" if len(job.task.routes) > 1 else ""
    number = "" if job.is_first and job.is_last else f"_{job.index + 1}"
    return f"{job.task.id}{route}{number}"
