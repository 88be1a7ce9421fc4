"""What one kind of station offers to the tasks, in ticks and at maximum times."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from twin.check.workload import Job, Workload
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
    """`work` holds every task of the line, so that any set of them can be read off."""

    work: Workload
    grid: Grid

    @property
    def copies(self) -> int:
        return self.work.station.copies

    @cached_property
    def runnable(self) -> frozenset[str]:
        station = self.work.station
        return frozenset(task.id for task in station.tasks if station.routes(task))

    @cached_property
    def products(self) -> list[dict[str, list[Route]]]:
        """For each, the routes that the planner may take, of the tasks that apply and can run."""
        products: list[dict[str, list[Route]]] = [{} for _ in self.work.products]
        for routes in filter(None, self.work.routes.values()):
            first = routes[0][0]
            products[first.product][first.origin] = [tuple(map(self._need, r)) for r in routes]
        return products

    def _need(self, job: Job) -> Need:
        return Need(job.operation.machine, self.grid.ticks(job.span()[1]), job.operation.mode)

    @cached_property
    def units(self) -> dict[str, int]:
        return {name: pool.units for name, pool in self.work.pools.items()}

    @cached_property
    def serial(self) -> bool:
        """Whether only one operation runs at a time."""
        return self.work.sequential or sum(self.units.values()) == 1

    def figures(self, by_product: Sequence[int]) -> list[int]:
        """Those that must keep the takt: the mean over the mix, or else each product's."""
        mix = self.work.station.mix
        if mix is None or mix.basis == "peak":
            return list(by_product)
        return [int(mix.mean(list(map(Fraction, by_product))))]

    def least_loads(self, id: str, machine: str | None = None) -> list[int]:
        """The `figures` of a task's load on one machine, or on all together."""
        routes = (product.get(id, [()]) for product in self.products)
        return self.figures([min(route_length(r, machine) for r in each) for each in routes])

    def least_pace(self, id: str) -> int:
        """No station of this kind that has the task is quicker."""
        return max(self.least_loads(id)) // self.copies

    def shares_of_worst_time(self) -> dict[str, int] | None:
        """By task, if one figure keeps the takt, and that is a plain sum over the tasks."""
        if self.work.order_matters or len(self.figures([0] * len(self.products))) > 1:
            return None
        pick = max if self.work.station.cell.planner == "any" else min
        return {
            id: self.figures([pick(map(route_length, p.get(id, [()]))) for p in self.products])[0]
            for id in self.runnable
        }
