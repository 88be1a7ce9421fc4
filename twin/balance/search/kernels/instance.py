"""The tasks at one cycle time, as the kernels read them."""

from typing import NamedTuple

import numpy as np

from twin.balance.search.kernels.bits import ONE, Word, has
from twin.balance.search.kernels.jit import Array, inline

FRONT, BACK = 0, 1

MEASURES = 4
TIME, HALVES, SIXTHS, PACKING = range(MEASURES)


class Instance(NamedTuple):
    """A line is built from either end, and most arrays have a row for each.

    Seen from an end, a task's neighbours are those that must be placed directly before it. Its
    tail is the fewest stations from its own to the far end. In every measure, the weights of a
    station's tasks stay within the capacity.
    """

    cycle: int
    grain: int
    times: Array
    weights: Array  # by task and measure
    capacities: Array
    starts: Array  # of each task's run in `neighbours`
    neighbours: Array
    dominators: Array
    tails: Array


@inline
def is_ready(instance: Instance, end: int, task: int, left: Array) -> bool:
    """Whether nothing that is left must be placed before the task."""
    at, stop = Word(instance.starts[end, Word(task)]), Word(instance.starts[end, Word(task) + ONE])
    while at < stop and not has(left, instance.neighbours[end, at]):
        at += ONE
    return bool(at == stop)


@inline
def add_weights(totals: Array, weights: Array, task: int) -> None:
    for measure in range(MEASURES):
        totals[measure] += weights[np.uint64(task), measure]
