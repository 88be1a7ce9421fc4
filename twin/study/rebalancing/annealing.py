"""Moves and swaps tasks until every station is expected to keep a limit, and then checks them."""

import math
import random
from collections.abc import Sequence

from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine
from twin.model.precedence import placement_graph
from twin.study.rebalancing.prices import Load, Prices

_TEMPERATURES = 0.03, 0.004
"""At the start and the end of a pass, as shares of the limit."""
_PASS_PER_TASK = 250
_STEPS_PER_CHECK = 200
"""About what a check costs."""


class Annealing:
    """Minimises the time by which stations exceed the limit. It draws the same moves each run."""

    def __init__(self, prices: Prices, start: Sequence[Load]) -> None:
        self.prices, self.loads = prices, list(start)
        self.position = {id: at for at, load in enumerate(start) for id in load}
        self.ids = [task.id for task in prices.scenario.tasks]
        graph = placement_graph(prices.scenario.tasks)
        self.before = {id: list(graph.pred[id]) for id in self.ids}
        self.behind = {id: list(graph.succ[id]) for id in self.ids}
        self.random = random.Random(0)
        self.steps = 0

    def line_within(self, limit: float, until: int, budget: Budget) -> CheckedLine | None:
        """Goes on from where it stopped, up to step `until`."""
        excess = [self._excess(at, load, limit) for at, load in enumerate(self.loads)]
        while self.steps < until and not budget.spent:
            if not any(excess):
                checks = len(self.prices.known)
                if line := self.prices.line_within(self.loads, limit, budget):
                    return line
                self.steps += _STEPS_PER_CHECK * (len(self.prices.known) - checks)
                excess = [self._excess(at, load, limit) for at, load in enumerate(self.loads)]
            self.steps += 1
            self._try_move(excess, limit)
        return None

    def _excess(self, position: int, load: Load, limit: float) -> float:
        """Being over at all costs a little, so that fewer stations over come out ahead."""
        expected = self.prices.expected(position, load)
        if math.isinf(expected):
            lacking = len(load - self.prices.positions[position].runnable)
            return math.inf if lacking else limit + 1 + len(load)
        return expected - limit * (1 - _TEMPERATURES[1]) if expected > limit else 0

    def _try_move(self, excess: list[float], limit: float) -> None:
        moves = self._draw(excess)
        if not moves:
            return
        changed = {at: self.loads[at] for id, to in moves.items() for at in (self.position[id], to)}
        for id, to in moves.items():
            changed[self.position[id]] -= {id}
            changed[to] |= {id}
        room = sum(excess[at] for at in changed) + self._temperature(limit) * self._luck()
        after = {}
        for at in reversed(changed):
            after[at] = self._excess(at, changed[at], limit)
            if math.isinf(after[at]) or sum(after.values()) > room:
                return
        loads = [changed.get(at, load) for at, load in enumerate(self.loads)]
        if not self.prices.allows(loads):
            return
        self.loads = loads
        self.position |= moves
        for at, value in after.items():
            excess[at] = value

    def _luck(self) -> float:
        return self.random.expovariate(1)

    def _temperature(self, limit: float) -> float:
        hot, cold = _TEMPERATURES
        progress = self.steps / (_PASS_PER_TASK * len(self.ids)) % 1
        return limit * hot * math.pow(cold / hot, progress)

    def _draw(self, excess: Sequence[float]) -> dict[str, int]:
        """New positions for one task or two, if they keep precedence."""
        draw, id = self.random, self.random.choice(self.ids)
        over = [at for at, value in enumerate(excess) if value and self.loads[at]]
        if over and draw.random() < 0.3:
            id = draw.choice(sorted(self.loads[draw.choice(over)]))
        here, there = self.position[id], draw.randint(*self._window(id, {}))
        if here == there:
            return {}
        moves = {id: there}
        if self.loads[there] and draw.random() < 0.6:
            other = draw.choice(sorted(self.loads[there]))
            first, last = self._window(other, moves)
            if first <= here <= last:
                moves[other] = here
        return moves

    def _window(self, id: str, moved: dict[str, int]) -> tuple[int, int]:
        first = max((moved.get(t, self.position[t]) for t in self.before[id]), default=0)
        ends = (moved.get(t, self.position[t]) for t in self.behind[id])
        return first, min(ends, default=len(self.loads) - 1)
