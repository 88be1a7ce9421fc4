"""The best few of the partial lines that are offered. The lowest score is the best."""

from typing import NamedTuple

import numpy as np

from twin.balance.search.kernels.bits import copy, fingerprint
from twin.balance.search.kernels.jit import Array, inline


class Shortlist(NamedTuple):
    """Each slot has the tasks that are left, a score and a parent. `heap` has the worst first.

    `seen` has fingerprints that keep repeats out. It may err, so a proof leaves it empty.
    """

    size: Array
    heap: Array
    sets: Array
    scores: Array
    parents: Array
    seen: Array


def new_shortlist(slots: int, words: int, fingerprints: int = 0) -> Shortlist:
    return Shortlist(
        size=np.zeros(1, np.int64),
        heap=np.empty(slots, np.uint32),
        sets=np.empty((slots, words), np.uint64),
        scores=np.empty(slots),
        parents=np.empty(slots, np.int32),
        seen=np.zeros(fingerprints, np.int64),
    )


@inline
def threshold(shortlist: Shortlist) -> float:
    """The score that a newcomer must stay below."""
    if shortlist.size[0] < len(shortlist.heap):
        return np.inf
    return float(shortlist.scores[shortlist.heap[0]])


@inline
def admit(shortlist: Shortlist, left: Array, score: float, parent: int) -> None:
    """The score is below the threshold."""
    if len(shortlist.seen):
        mark = fingerprint(left)
        at = mark & len(shortlist.seen) - 1
        if shortlist.seen[at] == mark:
            return
        shortlist.seen[at] = mark
    slot = shortlist.size[0]
    if slot == len(shortlist.heap):
        slot = take_worst(shortlist)
    copy(shortlist.sets[slot], left)
    shortlist.scores[slot], shortlist.parents[slot] = score, parent
    heap, at = shortlist.heap, shortlist.size[0]
    shortlist.size[0] += 1
    while at and shortlist.scores[heap[at - 1 >> 1]] < score:
        heap[at] = heap[at - 1 >> 1]
        at = at - 1 >> 1
    heap[at] = slot


@inline
def take_worst(shortlist: Shortlist) -> int:
    """Returns its slot."""
    heap, scores = shortlist.heap, shortlist.scores
    shortlist.size[0] -= 1
    size = shortlist.size[0]
    worst, last, at = heap[0], heap[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and scores[heap[child + 1]] > scores[heap[child]]
        if scores[heap[child]] <= scores[last]:
            break
        heap[at], at = heap[child], child
    heap[at] = last
    return int(np.int64(worst))
