"""Makes an `Instance` of the graph and a cycle time."""

import numpy as np

from twin.balance.bounds import halves, sixths
from twin.balance.search.graph import Graph
from twin.balance.search.kernels.bits import words_for
from twin.balance.search.kernels.instance import BACK, FRONT, MEASURES, Instance
from twin.balance.search.kernels.jit import Array
from twin.balance.search.kernels.tightening import find_tails, raise_times

# Sums of times are tabled tick by tick up to the first, and past it in about as many steps as the
# second, so that fine ticks cost no more than coarse ones.
EXACT_SUMS = 1 << 14
ROUGH_SUMS = 1 << 12


def prepare(graph: Graph, cycle: int) -> Instance:
    """No task is longer than the cycle. The tails are left to `tighten_tails`."""
    grain = 0 if cycle < EXACT_SUMS else (cycle // ROUGH_SUMS).bit_length()
    times = graph.times.copy()
    sums = np.empty((2, words_for((cycle >> grain) + 1)), np.uint64)
    raise_times(times, cycle, grain, graph.earlier, sums)
    weights = [(time, halves(time, cycle), sixths(time, cycle), 0) for time in times.tolist()]
    return Instance(
        cycle=cycle,
        grain=grain,
        times=times,
        weights=np.array(weights, np.int64),
        capacities=np.array([cycle, 2, 6, 1], np.int64),
        starts=graph.starts,
        neighbours=graph.neighbours,
        dominators=_dominators(graph, times),
        tails=np.ones((2, len(times)), np.int64),
    )


def tighten_tails(graph: Graph, instance: Instance) -> int:
    """Returns a bound on the number of stations."""
    totals = np.zeros((len(instance.times) + 2, MEASURES), np.int64)
    bound = 0
    for end, order in (FRONT, graph.numbers[::-1].copy()), (BACK, graph.numbers):
        later = np.vstack([graph.earlier[1 - end], graph.everything])
        bound = max(bound, find_tails(instance, end, order, later, totals))
    return bound


def _dominators(graph: Graph, times: Array) -> Array:
    """A task dominates those that it covers and that are no longer. Ties go by a fixed order."""
    count = len(times)
    dominators = np.empty_like(graph.covering)
    for end in FRONT, BACK:
        order = np.lexsort((graph.positional_weights[end], times))[::-1]
        ahead = np.zeros((count + 1, words_for(count)), np.uint64)
        ahead[np.arange(1, count + 1), order >> 6] = np.uint64(1) << (order & 63).astype(np.uint64)
        dominators[end, order] = graph.covering[end, order] & np.bitwise_or.accumulate(ahead)[:-1]
    return dominators
