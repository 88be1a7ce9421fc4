"""The equipment: machines, how a cell runs them, and stations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from twin.model.plans import Plan
from twin.model.products import Mix
from twin.model.tasks import OPERATOR, Route, Task
from twin.model.times import Time, is_bounded

Execution = Literal["concurrent", "sequential"]
Planner = Literal["priority", "any", "best"]


@dataclass(frozen=True)
class Changeover:
    source: str
    target: str
    time: Time
    cost: Fraction = Fraction(0)


@dataclass(frozen=True)
class Machine:
    """`count` identical units. `cost_limit` holds for all of them together, per cycle."""

    name: str
    count: int = 1
    initial_mode: str | None = None
    changeovers: tuple[Changeover, ...] = ()
    cost_limit: Fraction | None = None


@dataclass(frozen=True)
class Cell:
    execution: Execution = "concurrent"
    planner: Planner = "best"
    cost_limit: Fraction | None = None


@dataclass(frozen=True)
class Failures:
    """`mtbf` counts working time only."""

    mtbf: Time
    mttr: Time


@dataclass(frozen=True)
class Station:
    """A position on the line with every default resolved.

    `tasks` are in the scenario's order, which is their priority. Their `after` may name tasks
    and operations elsewhere, which count as done. `machines` includes the operator, and none
    with a count of 0. `scrap` is the share of its finished parts that the station throws away.
    Its parallel `copies` each do all of its tasks, on parts of their own.
    """

    name: str
    tasks: tuple[Task, ...] = ()
    machines: tuple[Machine, ...] = (Machine(OPERATOR),)
    cell: Cell = Cell()
    buffer_after: int = 0
    failures: Failures | None = None
    scrap: Fraction = Fraction(0)
    transfer_after: Fraction = Fraction(0)
    copies: int = 1
    mix: Mix | None = None

    @property
    def coarse_time(self) -> Fraction:
        return sum((task.time for task in self.tasks), Fraction(0))

    @property
    def guaranteed(self) -> bool:
        """Whether every duration that can occur here has an upper bound."""
        return all(is_bounded(time) for time in self.times)

    @property
    def times(self) -> Iterator[Time]:
        """Those of the runnable operations, and of the changeovers of machines used in a mode."""
        moded = set()
        variants = (variant for each in self.tasks for variant in each.variants or [each])
        for task in filter(None, variants):
            for route in self.routes(task).values():
                yield from (operation.time for operation in route)
                moded |= {operation.machine for operation in route if operation.mode is not None}
        for machine in self.machines:
            if machine.name in moded:
                yield from (changeover.time for changeover in machine.changeovers)

    def pace(self, times: Sequence[Fraction]) -> Fraction:
        """Its time per part, given a cycle's length for each product."""
        return (self.mix.load(times) if self.mix else times[0]) / self.copies

    def for_product(self, product: int) -> "Station":
        """With one product's tasks alone. Precedence passes through those that do not apply."""
        skipped = {task.id: task for task in self.tasks if task.for_product(product) is None}

        def predecessors(task: Task) -> tuple[str, ...]:
            found, todo = dict.fromkeys(task.after), list(task.after)
            while todo:
                passed = skipped.get(todo.pop())
                earlier = passed.after if passed else ()
                todo += [id for id in earlier if id not in found]
                found |= dict.fromkeys(earlier)
            return tuple(id for id in found if id not in skipped)

        tasks = (
            replace(variant, after=predecessors(task))
            for task in self.tasks
            if (variant := task.for_product(product))
        )
        return replace(self, tasks=tuple(tasks), mix=None)

    def following(self, plan: Plan | None) -> "Station":
        """Where the `best` planner has no plan, `priority` shows what would happen."""
        if plan is None and self.cell.planner == "best":
            return replace(self, cell=replace(self.cell, planner="priority"))
        return self

    def routes(self, task: Task) -> dict[int, Route]:
        """The routes whose machines are all here, by their index in `task.routes`."""
        present = {machine.name for machine in self.machines}
        return {
            index: route
            for index, route in enumerate(task.routes)
            if all(operation.machine in present for operation in route)
        }
