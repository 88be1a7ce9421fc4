"""What a station's components hand each other."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from twin.model.plans import Step
from twin.model.stations import Station
from twin.model.tasks import Operation, Task
from twin.simulate.changeovers import Chain
from twin.simulate.machines import MachinePool, MachineUnit

Exact = int | Fraction
"""A station's clock never holds a float, so that what ends together is seen to."""

Place = tuple[str, int, int]
"""A task's id, a route, and an index within it."""


@dataclass(frozen=True, eq=False, slots=True)
class Job:
    """An operation on its route. `waits` is its own `after`, as far as that lies here."""

    task: str
    place: Place
    operation: Operation
    machine: MachinePool
    waits: frozenset[str]
    following: Job | None


class Start(NamedTuple):
    """A job, a unit that can take it, and the changeovers that this needs."""

    job: Job
    unit: MachineUnit
    chain: Chain


class Run(NamedTuple):
    """A start that was made, timed from the beginning of its cycle."""

    start: Start
    at: Exact
    changeover: Exact
    length: Exact


def place_of(step: Step) -> Place:
    return step.task, step.route, step.index


def operation_ids(tasks: Iterable[Task]) -> frozenset[str]:
    return frozenset(op.id for task in tasks for op in task.operations if op.id is not None)


def first_jobs(station: Station, machines: Mapping[str, MachinePool]) -> dict[str, dict[int, Job]]:
    """By task and route, the job that begins each route that the station can run."""
    here = operation_ids(station.tasks)
    firsts: dict[str, dict[int, Job]] = {task.id: {} for task in station.tasks}
    for task in station.tasks:
        for number, route in station.routes(task).items():
            job = None
            for index, op in reversed(list(enumerate(route))):
                place, waits = (task.id, number, index), here.intersection(op.after)
                job = Job(task.id, place, op, machines[op.machine], waits, job)
                firsts[task.id][number] = job
    return firsts
