"""The precedence graph as arrays. Every trial cycle time uses the same."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate, chain
from operator import and_

import numpy as np

from twin.balance.problem import Line, Problem
from twin.balance.search.kernels.bits import words_for
from twin.balance.search.kernels.instance import BACK, FRONT
from twin.balance.search.kernels.jit import Array

# All the work, and a cycle for each task, must add up within 64 bits.
TICK_BITS = 61


@dataclass(frozen=True)
class Graph:
    """Tasks are numbered anew, from the shortest to the longest. `numbers` has the new ones.

    By end and task, `earlier` has all that must be placed before it, and `covering` the tasks that
    all its followers follow too. Times are rounded down to whole `step`s of ticks. That only ever
    lets more lines fit, so bounds still hold.
    """

    numbers: Array
    step: int
    times: Array
    starts: Array
    neighbours: Array
    earlier: Array
    covering: Array
    everything: Array
    positional_weights: Array

    @classmethod
    def of(cls, problem: Problem, step: int = 1) -> "Graph":
        count = len(problem.times)
        tasks = sorted(problem.tasks, key=lambda task: (problem.times[task], problem.tails[task]))
        numbers = np.argsort(tasks).tolist()
        step <<= max(0, (problem.work // step * count).bit_length() - TICK_BITS)
        before = [
            [sorted(numbers[other] for other in arcs[task]) for task in tasks]
            for arcs in (problem.predecessors, problem.successors)
        ]
        earlier = [_closure(before[FRONT], numbers), _closure(before[BACK], reversed(numbers))]
        everything = (1 << count) - 1
        covering = [
            [
                reduce(and_, (earlier[end][follower] for follower in followers), everything)
                for followers in before[1 - end]
            ]
            for end in (FRONT, BACK)
        ]
        return cls(
            numbers=np.array(numbers),
            step=step,
            times=np.array([problem.times[task] // step for task in tasks], np.int64),
            starts=np.array([[0, *accumulate(map(len, runs))] for runs in before], np.int64),
            neighbours=np.array([list(chain(*runs)) for runs in before], np.int64),
            earlier=np.stack([_bit_sets(sets, count) for sets in earlier]),
            covering=np.stack([_bit_sets(sets, count) for sets in covering]),
            everything=_bit_sets([everything], count)[0],
            positional_weights=np.array([_shares(problem.tails), _shares(problem.heads)])[:, tasks],
        )

    @property
    def bytes(self) -> int:
        return self.earlier.nbytes + self.covering.nbytes

    def line(self, sets: Sequence[Array], ends: Array) -> Line:
        """From the tasks that are left at each level. The last of them share a station."""
        bits = np.unpackbits(np.array(sets, "<u8").view(np.uint8), axis=1, bitorder="little")
        level_of = bits.sum(axis=0, dtype=np.int64)[self.numbers] - 1
        last = len(sets) - 1
        at_front = np.append(ends[:last] == FRONT, True)
        positions = np.where(at_front, np.cumsum(at_front) - 1, last + 1 - np.cumsum(~at_front))
        return tuple(positions[level_of].tolist())


def _shares(amounts: Sequence[int]) -> list[float]:
    most = max(amounts)
    return [amount / most for amount in amounts]


def _closure(before: Sequence[Sequence[int]], order: Iterable[int]) -> list[int]:
    reached = [0] * len(before)
    for task in order:
        for other in before[task]:
            reached[task] |= reached[other] | 1 << other
    return reached


def _bit_sets(sets: Sequence[int], size: int) -> Array:
    words = words_for(size)
    data = b"".join(bits.to_bytes(8 * words, "little") for bits in sets)
    return np.frombuffer(data, "<u8").astype(np.uint64).reshape(-1, words)
