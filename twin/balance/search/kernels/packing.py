"""The linear programme of bin packing (Gilmore and Gomory), by the revised simplex method.

It ignores precedence. Its prices weigh each size by how hard it is to pack. They count only once
they are whole numbers and a knapsack has found their capacity, so rounding errors prove nothing.
"""

from typing import NamedTuple

import numpy as np

from twin.balance.search.kernels.bits import clear, copy
from twin.balance.search.kernels.jit import Array, inline, kernel

UNIT = 1 << 20  # the whole weight for a price of one station
TOLERANCE = 1e-9


class Packing(NamedTuple):
    """A row for each size. An item is one task's row, as often as that size fits a station."""

    sizes: Array
    counts: Array
    items: Array
    inverse: Array  # of the basis
    amounts: Array  # of the basis's patterns
    prices: Array
    pattern: Array
    direction: Array
    weights: Array
    best: Array  # by the number of items on offer, and room
    best_weights: Array  # those with the highest bound so far
    record: Array  # their total and their capacity


def new_packing(sizes: Array, counts: Array, room: int) -> Packing:
    """The first patterns have one size each."""
    copies = np.minimum(counts, room // sizes)
    items = np.repeat(np.arange(len(sizes)), copies)
    return Packing(
        sizes=sizes,
        counts=counts,
        items=items,
        inverse=np.diag(1 / copies),
        amounts=counts / copies,
        prices=1 / copies,
        pattern=np.zeros(len(sizes)),
        direction=np.zeros(len(sizes)),
        weights=np.zeros(len(sizes), np.int64),
        best=np.zeros((len(items) + 1, room + 1), np.int32),
        best_weights=np.zeros(len(sizes), np.int64),
        record=np.array([0, 1], np.int64),
    )


@kernel
def advance_packing(packing: Packing, pivots: int) -> bool:
    """True once no pattern improves the solution."""
    for _ in range(pivots):
        clear(packing.pattern)
        cheapest = 0
        for row in range(len(packing.prices)):
            if packing.prices[row] < packing.prices[cheapest]:
                cheapest = row
        if packing.prices[cheapest] < -TOLERANCE:
            packing.pattern[cheapest], cost = -1, 0  # a surplus of this size
        elif _best_pattern(packing) > UNIT:
            cost = 1
        else:
            return True
        if not _pivot(packing, cost):
            return True
    return False


@inline
def _best_pattern(packing: Packing) -> int:
    """Solves the knapsack, and keeps the weights if they give the best bound yet."""
    total = 0
    for row in range(len(packing.prices)):
        packing.weights[row] = int(min(packing.prices[row], 1.0) * UNIT)
        total += packing.weights[row] * packing.counts[row]
    best, room = packing.best, packing.best.shape[1] - 1
    for item in range(len(packing.items)):
        size, weight = packing.sizes[packing.items[item]], packing.weights[packing.items[item]]
        without, including = best[item], best[item + 1]
        copy(including, without)
        for rest in range(room + 1 - size if weight else 0):
            at = np.uint64(rest + size)
            including[at] = max(without[at], np.int32(without[rest] + weight))
    capacity = best[len(packing.items), room]
    if capacity and total / capacity > packing.record[0] / packing.record[1]:
        copy(packing.best_weights, packing.weights)
        packing.record[0], packing.record[1] = total, capacity
    for item in range(len(packing.items) - 1, -1, -1):
        if best[item + 1, room] != best[item, room]:
            packing.pattern[packing.items[item]] += 1
            room -= packing.sizes[packing.items[item]]
    return int(capacity)


@inline
def _pivot(packing: Packing, cost: int) -> bool:
    """Brings the pattern into the basis. False if rounding errors leave it no place there."""
    rows, inverse, direction = len(packing.prices), packing.inverse, packing.direction
    gain = -float(cost)
    clear(direction)
    for size in range(rows):
        gain += packing.prices[size] * packing.pattern[size]
        for row in range(rows if packing.pattern[size] else 0):
            direction[row] += inverse[row, size] * packing.pattern[size]
    leaving, step = -1, np.inf
    for row in range(rows):
        if direction[row] > TOLERANCE and packing.amounts[row] / direction[row] < step:
            leaving, step = row, packing.amounts[row] / direction[row]
    if leaving < 0:
        return False
    pivot_row = inverse[leaving]
    for size in range(rows):
        pivot_row[size] /= direction[leaving]
        packing.prices[size] -= gain * pivot_row[size]
    for row in range(rows):
        factor, other = direction[row], inverse[row]
        if row != leaving and abs(factor) > TOLERANCE:
            packing.amounts[row] -= factor * step
            for size in range(rows):
                other[size] -= factor * pivot_row[size]
    packing.amounts[leaving] = step
    return True
