"""What the searches that take turns at an instance have in common."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from twin.balance.problem import Line
from twin.balance.search.graph import Graph
from twin.balance.search.kernels.instance import PACKING, Instance
from twin.balance.search.kernels.jit import Array


@dataclass(frozen=True)
class Finding:
    """A line within the stations that were asked for, or a number that every line needs."""

    line: Line | None = None
    bound: int = 0


class Worker(Protocol):
    def work(self, stations: int, effort: int) -> Finding:
        """Goes on for a counted effort. The stations never grow from one call to the next."""


@dataclass(frozen=True)
class Taste:
    """Beside little idle time, what makes a partial line look good.

    It has placed the long tasks, those that much work waits for, and those that are hard to pack.
    """

    length: float
    position: float
    packing: float = 0.0

    def bonuses(self, graph: Graph, instance: Instance) -> Array:
        """In ticks, by end and task."""
        share = instance.times / instance.cycle
        bonus = share * (self.length * share + self.position * graph.positional_weights)
        if (capacity := instance.capacities[PACKING]) > 1:
            bonus += self.packing * (instance.weights[:, PACKING] / capacity - share)
        return np.ascontiguousarray(bonus * instance.cycle, np.float32)
