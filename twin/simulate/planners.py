"""The planner component: which of the jobs that can start does start."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from operator import attrgetter

from twin.model.plans import Plan
from twin.model.stations import Station
from twin.simulate.jobs import Job, Place, Start, place_of

Choice = Callable[[Sequence[Start]], Start]


class Planner(ABC):
    @abstractmethod
    def routes(self, first_jobs: Mapping[int, Job]) -> Iterable[Job]:
        """The jobs with which a task may begin, out of those of its routes."""

    @abstractmethod
    def choose(self, offers: Iterator[list[Start]]) -> Start | None:
        """The next start, if any.

        There is a list for each job that can start, in the order of the tasks, and in it a start
        for each unit that can take the job, in the order of the units.
        """

    def begin_cycle(self) -> None:  # noqa: B027
        """Only a planner that remembers its starts has anything to do."""


class PriorityPlanner(Planner):
    def routes(self, first_jobs: Mapping[int, Job]) -> Iterable[Job]:
        return list(first_jobs.values())[:1]

    def choose(self, offers: Iterator[list[Start]]) -> Start | None:
        for starts in offers:
            return starts[0] if len(starts) == 1 else min(starts, key=attrgetter("chain.mean"))
        return None


class AnyPlanner(Planner):
    def __init__(self, choice: Choice) -> None:
        self._choice = choice

    def routes(self, first_jobs: Mapping[int, Job]) -> Iterable[Job]:
        return first_jobs.values()

    def choose(self, offers: Iterator[list[Start]]) -> Start | None:
        starts = [start for starts in offers for start in starts]
        return self._choice(starts) if starts else None


class FixedPlanner(Planner):
    """Follows a plan. `behind` gives the jobs whose turn comes just before a job's own."""

    def __init__(self, station: Station, plan: Plan) -> None:
        self.behind = _turns(station, plan)
        self._units = {place_of(step): step.unit for step in plan.steps}
        self._started: set[Place] = set()

    def begin_cycle(self) -> None:
        self._started.clear()

    def routes(self, first_jobs: Mapping[int, Job]) -> Iterable[Job]:
        return [job for job in first_jobs.values() if job.place in self._units]

    def choose(self, offers: Iterator[list[Start]]) -> Start | None:
        for starts in offers:
            for start in starts:
                place = start.job.place
                if start.unit.number == self._units.get(place) and (
                    self.behind[place] <= self._started
                ):
                    self._started.add(place)
                    return start
        return None


def _turns(station: Station, plan: Plan) -> dict[Place, set[Place]]:
    routes = {task.id: task.routes for task in station.tasks}
    behind: dict[Place, set[Place]] = {}
    latest: dict[tuple[str, int], Place] = {}
    last_of_task: dict[str, Place] = {}
    for step in plan.steps:
        route = routes[step.task][step.route]
        unit = route[step.index].machine, step.unit
        behind[place_of(step)] = {latest[unit]} if unit in latest else set()
        latest[unit] = place_of(step)
        last_of_task[step.task] = step.task, step.route, len(route) - 1
    if station.cell.execution == "sequential":
        for last, (task, number, _) in pairwise(last_of_task.values()):
            behind[task, number, 0].add(last)
    return behind


def planner_for(station: Station, plan: Plan | None, choice: Choice) -> Planner:
    """`choice` settles what the `any` planner leaves open."""
    if station.cell.planner == "any":
        return AnyPlanner(choice)
    if station.cell.planner == "priority":
        return PriorityPlanner()
    if plan is None and station.tasks:
        raise ValueError(f"station {station.name} has the planner `best`, but no plan")
    return FixedPlanner(station, plan or Plan(()))
