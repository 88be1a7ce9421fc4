"""Finds weights that bound the stations for any set of the tasks, as if these had no order."""

import numpy as np

from twin.balance.search.kernels.instance import PACKING, Instance
from twin.balance.search.kernels.packing import advance_packing, new_packing
from twin.balance.search.worker import Finding

ROOM = 1 << 10  # Finer ticks are rounded down to so many a cycle.
PIVOTS_PER_SIZE = 30


class PackingBound:
    def __init__(self, instance: Instance) -> None:
        room = min(instance.cycle, ROOM)
        self._instance = instance
        self._sizes = np.array([time * room // instance.cycle for time in instance.times.tolist()])
        sizes, counts = np.unique(self._sizes[self._sizes > 0], return_counts=True)
        self._packing = new_packing(sizes, counts, room)
        self._pivot_effort = 20 + (self._packing.best.size + len(sizes) ** 2) // 200
        self._pivots_left = PIVOTS_PER_SIZE * len(sizes)
        self.finished = not len(sizes)

    def work(self, stations: int, effort: int) -> Finding:
        pivots = min(effort // self._pivot_effort + 1, self._pivots_left)
        self._pivots_left -= pivots
        self.finished = advance_packing(self._packing, pivots) or not self._pivots_left
        total, capacity = self._packing.record.tolist()
        return Finding(bound=-(-total // capacity))

    def install(self) -> None:
        """Hands the weights to the other searches, none of which may be running."""
        by_size = np.zeros(ROOM + 1, np.int64)
        by_size[self._packing.sizes] = self._packing.best_weights
        self._instance.weights[:, PACKING] = by_size[self._sizes]
        self._instance.capacities[PACKING] = self._packing.record[1]
