"""The work: tasks, and the machine operations that they consist of."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from twin.model.times import Time

OPERATOR = "operator"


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
    """`time` is phase 1's estimate. `routes` is never empty: see `Task.manual`."""

    id: str
    time: Fraction
    routes: tuple[Route, ...]
    after: tuple[str, ...] = ()
    name: str | None = None
    attributes: tuple[tuple[str, Fraction], ...] = ()
    tools: tuple[str, ...] = ()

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

    def attribute(self, name: str) -> Fraction:
        """One that the task does not state is 0."""
        return dict(self.attributes).get(name, Fraction(0))
