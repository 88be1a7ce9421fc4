"""A guess at a station's worst time, a thousand times quicker than a check.

It only steers the search towards stations worth checking, and no result or bound rests on it.
"""

import math
import random
from collections.abc import Callable, Sequence

from twin.study.rebalancing.equipment import Equipment, Need, route_length

_ORDERS = 4


def guesser(equipment: Equipment) -> Callable[[frozenset[str]], float]:
    """Gives a pace in ticks, which is infinite if a machine or a changeover is missing."""
    schedulers = [_Scheduler(equipment, product) for product in range(len(equipment.products))]

    def guess(ids: frozenset[str]) -> float:
        lengths = [scheduler.longest_cycle(ids) for scheduler in schedulers]
        if not ids <= equipment.runnable or math.inf in lengths:
            return math.inf
        return max(equipment.figures(list(map(int, lengths)))) / equipment.copies

    return guess


class _Scheduler:
    """Runs one product's tasks without idling, at their maximum times, in one or more orders."""

    def __init__(self, equipment: Equipment, product: int) -> None:
        work, self.equipment = equipment.work, equipment
        self.planner = work.station.cell.planner
        self.pick = max if self.planner == "any" else min
        routes = equipment.products[product]
        self.route = {id: self.pick(each, key=route_length) for id, each in routes.items()}
        self.after = {task.id: task.after for task in work.station.tasks}
        self.moded = {name: pool for name, pool in work.pools.items() if pool.changes_over}
        self.changeovers = {
            (name, source, target): equipment.grid.ticks(chain.longest)
            for name, pool in self.moded.items()
            for source in pool.modes
            for target in (*pool.modes, None)
            if (chain := pool.chain(source, target)) is not None
        }
        self.ranks = self._ranks(list(self.after))

    def _ranks(self, ids: list[str]) -> list[dict[str, int]]:
        orders = [ids]
        if self.planner != "priority" and self.equipment.work.order_matters:
            shuffler = random.Random(0)
            orders += [ids[::-1], *(shuffler.sample(ids, len(ids)) for _ in range(_ORDERS - 2))]
        return [{id: rank for rank, id in enumerate(order)} for order in orders]

    def longest_cycle(self, ids: frozenset[str]) -> float:
        own = ids & self.route.keys()
        return self.pick(self._longest(sorted(own, key=rank.__getitem__)) for rank in self.ranks)

    def _longest(self, order: list[str]) -> float:
        modes = {name: [pool.modes[0]] * pool.units for name, pool in self.moded.items()}
        return max(self._cycle(order, modes) for _ in range(2 if modes else 1))

    def _cycle(self, order: list[str], modes: dict[str, list[str | None]]) -> float:
        free: dict[str, list[float]] = {m: [0] * n for m, n in self.equipment.units.items()}
        ready: dict[str, float] = dict.fromkeys(order, 0)
        left = {id: self.route[id] for id in order}
        waits = {id: {before for before in self.after[id] if before in left} for id in order}
        length, sequential = 0.0, self.equipment.work.sequential
        while left:
            due = [id for id in left if not waits[id]]
            starts = [max(ready[id], min(free[left[id][0].machine])) for id in due]
            if sequential:
                begun = [id for id in due if len(left[id]) < len(self.route[id])]
                due, starts = (begun or due)[:1], [length]
            start = min(starts)
            id = due[starts.index(start)]
            ready[id] = end = self._run(left[id][0], start, free, modes)
            length = max(length, end)
            left[id] = left[id][1:]
            if not left[id]:
                del left[id]
                for follower in (other for other in left if id in waits[other]):
                    waits[follower].remove(id)
                    ready[follower] = max(ready[follower], end)
        return length

    def _run(
        self,
        need: Need,
        start: float,
        free: dict[str, list[float]],
        modes: dict[str, list[str | None]],
    ) -> float:
        ends = free[need.machine]
        changeover, unit = 0.0, ends.index(min(ends))
        if need.machine in modes:
            changeover, unit = self._quickest(need, start, ends, modes[need.machine])
            modes[need.machine][unit] = need.mode or modes[need.machine][unit]
        ends[unit] = start + changeover + need.ticks
        return ends[unit]

    def _quickest(
        self, need: Need, start: float, ends: Sequence[float], modes: Sequence[str | None]
    ) -> tuple[float, int]:
        return min(
            (self.changeovers.get((need.machine, mode, need.mode), math.inf), unit)
            for unit, mode in enumerate(modes)
            if ends[unit] <= start
        )
