"""Why a station can go no further, in a plant's words."""

from collections import defaultdict
from fractions import Fraction

from twin.check.workload import Job, Mode, Workload
from twin.model.plans import Witness
from twin.model.tasks import Task
from twin.model.units import format_number

_SHOWN = 3


def explain_stuck(work: Workload, witness: Witness, product: int) -> str:
    """`product` is that of the last cycle."""
    standstill = _Standstill(work, witness)
    tasks = standstill.next_tasks(product)
    obstacles = [text for task in tasks for text in standstill.obstacles(task)]
    if len(obstacles) > _SHOWN:
        obstacles[_SHOWN:] = [f"{len(obstacles) - _SHOWN} more operations are held up as well"]
    cycle = "the first cycle" if len(witness) == 1 else f"cycle {len(witness)} after start-up"
    return f"It gets stuck in {cycle}, {standstill.history()}: {'; '.join(obstacles)}."


class _Standstill:
    """The state in which a witness leaves the station."""

    def __init__(self, work: Workload, witness: Witness) -> None:
        self.work = work
        self.modes: dict[str, list[Mode]] = {
            name: [pool.modes[0]] * pool.units for name, pool in work.pools.items()
        }
        self.ended: list[Job] = []
        self.spent: dict[str | None, Fraction] = defaultdict(Fraction)
        for cycle in witness:
            self.ended.clear()
            self.spent.clear()
            for activity in cycle:
                self._run(work.job(activity.step), activity.step.unit)

    def _run(self, job: Job, unit: int) -> None:
        modes, wanted = self.modes[job.operation.machine], job.operation.mode
        chain = self.work.pool(job).chain(modes[unit], wanted)
        assert chain is not None
        for owner in self.work.accounts(job):
            self.spent[owner] += job.cost(chain)
        modes[unit] = modes[unit] if wanted is None else wanted
        self.ended.append(job)

    def history(self) -> str:
        steps = [f"{job.task.label} on {job.operation.machine}" for job in self.ended]
        if not steps:
            return "before anything has started"
        earlier = f"{len(steps) - _SHOWN} operations, then " if len(steps) > _SHOWN + 1 else ""
        return f"after {earlier}{', then '.join(steps[-_SHOWN:] if earlier else steps)}"

    def next_tasks(self, product: int) -> list[Task]:
        """Those whose predecessors have ended, or the one that holds the lock."""
        done = {job.task.id for job in self.ended if job.is_last}
        ready = [
            task
            for task in self.work.products[product]
            if task.id not in done and done.issuperset(self.work.predecessors(task))
        ]
        begun = {job.task.id for job in self.ended} if self.work.sequential else set()
        return [task for task in ready if task.id in begun] or ready

    def obstacles(self, task: Task) -> list[str]:
        routes = self.work.routes[task.id]
        if not routes:
            present = {machine.name for machine in self.work.station.machines}
            absent = dict.fromkeys(o.machine for o in task.routes[0] if o.machine not in present)
            return [f"{task.label} needs {' and '.join(absent)}, which this station lacks"]
        begun = [route for route in routes if route[0] in self.ended]
        due = [next(job for job in route if job not in self.ended) for route in begun or routes]
        return [f"{task.label} {self._obstacle(job)}" for job in due]

    def _obstacle(self, job: Job) -> str:
        for id, releasers in self.work.waits(job).items():
            if not any(releaser in self.ended for releaser in releasers):
                lock = " while it keeps the station to itself" if self.work.sequential else ""
                return f"waits for operation {id}{'' if job.is_first else lock}"
        machine, wanted = job.operation.machine, job.operation.mode
        modes = dict.fromkeys(self.modes[machine])
        chains = [c for mode in modes if (c := self.work.pool(job).chain(mode, wanted))]
        if not chains:
            current = " or ".join(map(str, modes))
            return f"needs {machine} in mode {wanted}, and no changeover leads there from {current}"
        cost = min(job.cost(chain) for chain in chains)
        for owner in self.work.accounts(job):
            total, limit = self.spent[owner] + cost, self.work.cost_limits[owner]
            if total >= limit:
                return (
                    f"would bring the cost of {owner or 'the cell'} to {format_number(total)}, "
                    f"and it must stay below {format_number(limit)}"
                )
        return "does not get its turn"
