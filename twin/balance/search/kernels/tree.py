"""Branch, bound and remember, in cyclic best-first order: each level in turn expands its best node.

A node's first visit lists its best few loads only. If it has more, it joins a backlog whose nodes
get all their loads listed, bit by bit. A tree is exhausted only once that is empty too.
"""

from typing import NamedTuple

import numpy as np

from twin.balance.search.kernels.bits import copy, flip
from twin.balance.search.kernels.instance import Instance
from twin.balance.search.kernels.jit import Array, inline, kernel
from twin.balance.search.kernels.levels import (
    EXHAUSTED,
    FOUND,
    FULL,
    OPENED,
    PAUSED,
    Levels,
    open_station,
)
from twin.balance.search.kernels.loads import list_loads
from twin.balance.search.kernels.memory import Memory, find_slot, meld, without_top
from twin.balance.search.kernels.shortlist import Shortlist
from twin.balance.search.kernels.station import Station, begin_loads

FIRST_LOADS = 32
FIRST_STEPS = 2000
BATCH = 512

CURSOR = np.dtype(
    [
        (name, np.int64)
        for name in ("count", "open", "level", "node", "oldest", "newest", "waiting", "listing")
    ]
)


class Tree(NamedTuple):
    """`heaps` has each level's open nodes. The backlog is a queue, from `oldest` to `newest`."""

    cursor: Array
    heaps: Array


class Desk(NamedTuple):
    """Where one node at a time gets its loads."""

    station: Station
    shortlist: Shortlist


@kernel
def advance_tree(
    instance: Instance,
    first: Desk,
    backlog: Desk,
    levels: Levels,
    memory: Memory,
    tree: Tree,
    stations: int,
    effort: int,
) -> int:
    """On FOUND, the cursor's node is a partial line that one more station completes."""
    cursor, fresh, late = tree.cursor[0], first.station.cursor[0], backlog.station.cursor[0]
    fresh["effort"] = late["effort"] = 0
    while fresh["effort"] + late["effort"] < effort:
        if cursor["count"] + BATCH > len(memory.nodes):
            return FULL
        behind = cursor["waiting"] > 0 or cursor["listing"] > 0
        if not behind and not cursor["open"]:
            return EXHAUSTED
        revisit = behind and (not cursor["open"] or 4 * late["effort"] < fresh["effort"])
        station, shortlist = backlog if revisit else first
        if not (revisit and cursor["listing"]):
            node = _from_backlog(memory, tree) if revisit else _best_of_next_level(memory, tree)
            cursor["node"], level = node, memory.nodes[node]["level"] + 0
            status = open_station(instance, station, levels, stations, level, memory.sets[node])
            if status == FOUND:
                return FOUND
            if status != OPENED or _outdone(memory, station, level):
                continue
            begin_loads(instance, station, node, memory.nodes[node]["score"])
        done = list_loads(instance, station, shortlist, BATCH if revisit else FIRST_STEPS)
        if revisit:
            cursor["listing"] = not done
        elif not done or shortlist.size[0] == FIRST_LOADS:
            _postpone(memory, tree, cursor["node"])
        station.cursor[0]["effort"] += 6 * shortlist.size[0]
        _remember(memory, tree, shortlist)
    return PAUSED


@inline
def _best_of_next_level(memory: Memory, tree: Tree) -> int:
    cursor = tree.cursor[0]
    level = cursor["level"]
    while not tree.heaps[level]:
        level = (level + 1) % len(tree.heaps)
    node = tree.heaps[level]
    tree.heaps[level] = without_top(memory.nodes, node)
    cursor["level"] = (level + 1) % len(tree.heaps)
    cursor["open"] -= 1
    return int(node)


@inline
def _postpone(memory: Memory, tree: Tree, node: int) -> None:
    cursor = tree.cursor[0]
    if cursor["waiting"]:
        memory.nodes[cursor["newest"]]["next"] = node
    else:
        cursor["oldest"] = node
    cursor["newest"] = node
    cursor["waiting"] += 1


@inline
def _from_backlog(memory: Memory, tree: Tree) -> int:
    cursor = tree.cursor[0]
    node = cursor["oldest"]
    cursor["oldest"] = memory.nodes[node]["next"]
    cursor["waiting"] -= 1
    return int(node)


@inline
def _outdone(memory: Memory, station: Station, level: int) -> bool:
    """Whether another node has placed the same tasks and one more, on no more stations."""
    cursor = station.cursor[0]
    place = 0
    while place < cursor["count"]:
        flip(station.left, station.tasks[place])
        other = memory.table[find_slot(memory, station.left)]
        flip(station.left, station.tasks[place])
        cursor["effort"] += 3
        if other and memory.nodes[other]["level"] <= level:
            return True
        place = station.ends[place]
    return False


@inline
def _remember(memory: Memory, tree: Tree, shortlist: Shortlist) -> None:
    """Empties the shortlist into open nodes, but for those met before on no more stations."""
    cursor, nodes = tree.cursor[0], memory.nodes
    for entry in range(shortlist.size[0]):
        parent = shortlist.parents[entry]
        level, slot = nodes[parent]["level"] + 1, find_slot(memory, shortlist.sets[entry])
        if memory.table[slot] and nodes[memory.table[slot]]["level"] <= level:
            continue
        new = memory.table[slot] = cursor["count"]
        copy(memory.sets[new], shortlist.sets[entry])
        node = nodes[new]
        node["score"], node["parent"] = shortlist.scores[entry], parent
        node["level"], node["child"] = level, 0
        tree.heaps[level] = meld(nodes, tree.heaps[level], new)
        cursor["count"] += 1
        cursor["open"] += 1
    shortlist.size[0] = 0
