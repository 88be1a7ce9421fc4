"""The process component: one task's way through its operations."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, cast

import simpy

from twin.simulate.jobs import Job, Run

Events = Generator[simpy.Event, Any, None]


@dataclass(frozen=True)
class Routing:
    """A task at its station: what it waits for, how it may begin, and its operations' ids."""

    task: str
    after: tuple[str, ...]
    first_jobs: tuple[Job, ...]
    operation_ids: frozenset[str]


class Workpiece:
    """What has been done in this cycle, and which task holds the station's lock."""

    def __init__(self) -> None:
        self.processes: dict[str, TaskProcess] = {}
        self.ended_operations: set[str] = set()
        self.lock: TaskProcess | None = None


class TaskProcess:
    """Shows the planner the jobs it has `waiting`, and runs the one that it is told to `start`."""

    def __init__(
        self,
        env: simpy.Environment,
        routing: Routing,
        workpiece: Workpiece,
        wake_planner: Callable[[], None],
    ) -> None:
        self.waiting: Sequence[Job] = ()
        self._env = env
        self._turn = env.event()
        self.ended = env.process(self._run(routing, workpiece, wake_planner))

    def start(self, run: Run) -> None:
        self.waiting = ()
        self._turn.succeed(run)

    def _run(
        self, routing: Routing, workpiece: Workpiece, wake_planner: Callable[[], None]
    ) -> Events:
        for task in routing.after:
            yield workpiece.processes[task].ended
        self.waiting = routing.first_jobs
        while True:
            wake_planner()
            (job, unit, _), _, _, length = yield self._turn
            yield self._env.timeout(cast(float, length))
            job.machine.release(unit)
            if job.following is None:
                break
            if job.operation.id is not None:
                workpiece.ended_operations.add(job.operation.id)
            self.waiting, self._turn = (job.following,), self._env.event()
        workpiece.ended_operations |= routing.operation_ids
        workpiece.lock = None
        wake_planner()
