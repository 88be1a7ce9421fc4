"""What each position along the line offers to the tasks, in ticks and at maximum times."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from twin.check.workload import Workload
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.units import Grid


class Need(NamedTuple):
    """An operation's hold on its machine."""

    machine: str
    ticks: int
    mode: str | None


Route = tuple[Need, ...]


def route_length(route: Route, machine: str | None = None) -> int:
    return sum(need.ticks for need in route if machine in (None, need.machine))


@dataclass(frozen=True, eq=False)
class Equipment:
    """One kind of station. `work` holds every task of the line, so any subset can be read off."""

    work: Workload
    grid: Grid

    @cached_property
    def routes(self) -> dict[str, list[Route]]:
        """Those that the planner may take. A task that cannot run here is left out."""
        return {
            id: [
                tuple(
                    Need(job.operation.machine, self.grid.ticks(job.span()[1]), job.operation.mode)
                    for job in jobs
                )
                for jobs in routes
            ]
            for id, routes in self.work.routes.items()
            if routes
        }

    @cached_property
    def units(self) -> dict[str, int]:
        return {name: pool.units for name, pool in self.work.pools.items()}

    @cached_property
    def serial(self) -> bool:
        """Whether only one operation runs at a time."""
        return self.work.sequential or sum(self.units.values()) == 1

    def least_load(self, id: str, machine: str | None = None) -> int:
        """On one machine, or on all together."""
        return min(route_length(route, machine) for route in self.routes[id])


class Positions:
    """`grid` holds every time that a check can find."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        every = [*scenario.proposal, scenario.default_station]
        workloads = {
            _kind(station): Workload(replace(station, tasks=scenario.tasks))
            for station in {_kind(station): station for station in every}.values()
        }
        self.grid = Grid.fitting(work.grid.tick for work in workloads.values())
        kinds = {kind: Equipment(work, self.grid) for kind, work in workloads.items()}
        self._by_position = [kinds[_kind(station)] for station in every]

    def __getitem__(self, position: int) -> Equipment:
        return self._by_position[min(position, len(self._by_position) - 1)]

    def kinds(self, stations: int | None = None) -> list[Equipment]:
        """Those among the first so many positions."""
        return list(dict.fromkeys(self._by_position[:stations]))

    def least_load(self, id: str, stations: int | None, machine: str | None = None) -> int:
        loads = [k.least_load(id, machine) for k in self.kinds(stations) if id in k.routes]
        return min(loads, default=0)

    def cycle_time_bound(self, stations: int) -> Fraction:
        """From the longest task and from the work per unit, for any assignment and schedule."""
        ids = [task.id for task in self.scenario.tasks]
        line = [self[position] for position in range(stations)]
        capacities: dict[str | None, int] = {
            None: sum(1 if kind.serial else sum(kind.units.values()) for kind in line)
        }
        for kind in line:
            for machine, units in kind.units.items():
                capacities[machine] = capacities.get(machine, 0) + (1 if kind.serial else units)
        loads = (
            -(-sum(self.least_load(id, stations, machine) for id in ids) // capacity)
            for machine, capacity in capacities.items()
            if capacity
        )
        return self.grid.time(max([*loads, *(self.least_load(id, stations) for id in ids)]))

    @cached_property
    def coarse_times_are_exact(self) -> bool:
        """Then phase 1 has solved the whole problem."""
        return self.additive_times == {task.id: task.time for task in self.scenario.tasks}

    @cached_property
    def additive_times(self) -> dict[str, Fraction] | None:
        """Each task's share of the worst time, if that is a plain sum wherever the task goes."""
        times: dict[str, int] = {}
        for kind in self.kinds():
            if kind.work.order_matters:
                return None
            pick = max if kind.work.station.cell.planner == "any" else min
            for id, routes in kind.routes.items():
                ticks = pick(map(route_length, routes))
                if times.setdefault(id, ticks) != ticks:
                    return None
        return {task.id: self.grid.time(times.get(task.id, 0)) for task in self.scenario.tasks}


def _kind(station: Station) -> object:
    return station.machines, station.cell
