"""The work: tasks, and the machine operations that they consist of."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from twin.model.times import Time

OPERATOR = "operator"

Category = Literal["value-added", "necessary", "waste"]


@dataclass(frozen=True)
class Operation:
    """`after` names operations of other tasks.

    An id belongs to one task, but may stand once on each of its routes. A wait for it is over
    when that operation ends, or when its task ends by a route without it.
    """

    machine: str
    time: Time
    mode: str | None = None
    cost: Fraction = Fraction(0)
    id: str | None = None
    after: tuple[str, ...] = ()
    name: str | None = None


Route = tuple[Operation, ...]


@dataclass(frozen=True)
class Task:
    """`time` is phase 1's estimate. `routes` is never empty: see `Task.manual`.

    Where products differ, `variants` has the task as each of them needs it, or None where it does
    not apply. They have the same routes and machines as the task itself, with other times or
    modes, and `time` is then their load under the mix. `category` is the kind of value it adds.
    """

    id: str
    time: Fraction
    routes: tuple[Route, ...]
    after: tuple[str, ...] = ()
    name: str | None = None
    attributes: tuple[tuple[str, Fraction], ...] = ()
    tools: tuple[str, ...] = ()
    variants: tuple["Task | None", ...] = ()
    category: Category | None = None

    @classmethod
    def manual(
        cls, id: str, time: Time, after: tuple[str, ...] = (), name: str | None = None
    ) -> "Task":
        """A task without operations of its own is one operation of the operator."""
        return cls(id, time.mean, ((Operation(OPERATOR, time),),), after, name)

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def operations(self) -> Iterator[Operation]:
        """Those of all routes."""
        return (operation for route in self.routes for operation in route)

    def for_product(self, product: int) -> "Task | None":
        return self.variants[product] if self.variants else self

    def attribute(self, name: str) -> Fraction:
        """One that the task does not state is 0."""
        return dict(self.attributes).get(name, Fraction(0))
