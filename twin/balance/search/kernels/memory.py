"""Every partial line that a tree has met: a hash table over them, and heaps of the open ones."""

from typing import NamedTuple

import numpy as np

from twin.balance.search.kernels.bits import copy, equal, fingerprint
from twin.balance.search.kernels.jit import Array, inline, kernel

NODE = np.dtype(
    [("score", np.float64), *((name, np.int32) for name in ("parent", "level", "child", "next"))]
)
SLOTS_PER_NODE = 2


class Memory(NamedTuple):
    """Nodes count from 1, and 0 is none. `sets` has the tasks that each leaves to be placed."""

    nodes: Array
    sets: Array
    table: Array


def new_memory(capacity: int, words: int) -> Memory:
    """The capacity is a power of two."""
    return Memory(
        np.empty(capacity, NODE),
        np.empty((capacity, words), np.uint64),
        np.zeros(SLOTS_PER_NODE * capacity, np.int32),
    )


@inline
def find_slot(memory: Memory, left: Array) -> int:
    """The place in the table that has these tasks' latest node, or else is free for it."""
    mask = len(memory.table) - 1
    slot = fingerprint(left) & mask
    while memory.table[slot] and not equal(memory.sets[memory.table[slot]], left):
        slot = slot + 1 & mask
    return slot


@kernel
def move_nodes(outgrown: Memory, memory: Memory, first: int, stop: int) -> None:
    for node in range(first, stop):
        memory.nodes[node] = outgrown.nodes[node]
        copy(memory.sets[node], outgrown.sets[node])
        memory.table[find_slot(memory, memory.sets[node])] = node


@inline
def meld(nodes: Array, first: int, second: int) -> int:
    """Joins two pairing heaps, which have their lowest score on top."""
    if not first or not second:
        return first + second
    if nodes[second]["score"] < nodes[first]["score"]:
        first, second = second, first
    nodes[second]["next"], nodes[first]["child"] = nodes[first]["child"], second
    return first


@inline
def without_top(nodes: Array, top: int) -> int:
    """Melds the children in pairs, and then the pairs from the last to the first."""
    pairs = heap = 0
    child = nodes[top]["child"] + 0
    while child:
        partner = nodes[child]["next"] + 0
        following = nodes[partner]["next"] + 0 if partner else 0
        pair = meld(nodes, child, partner)
        nodes[pair]["next"], pairs, child = pairs, pair, following
    while pairs:
        following = nodes[pairs]["next"] + 0
        heap, pairs = meld(nodes, heap, pairs), following
    return heap
