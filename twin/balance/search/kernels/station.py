"""Opening the next station of a partial line: which tasks it can take, and what they add up to.

The candidates form a forest in which each hangs from the predecessor that released it. They are
laid out depth first, so to leave one out is to jump past its subtree. That makes the loads a
knapsack on a tree, whose tables tell early that a partial load cannot be filled well enough.
"""

from typing import NamedTuple

import numpy as np

from twin.balance.search.kernels.bits import (
    ONE,
    add_time,
    clear,
    copy,
    flip,
    has,
    lowest,
    words_for,
)
from twin.balance.search.kernels.instance import (
    MEASURES,
    TIME,
    Instance,
    add_weights,
    is_ready,
)
from twin.balance.search.kernels.jit import Array, inline

ROOMS = 32  # the steps of a station's room for which the best bonus is tabled

CURSOR = np.dtype(
    [
        *((name, np.int64) for name in ("end", "parent", "count", "roots", "effort")),
        *((name, np.int64) for name in ("place", "depth", "room", "spare")),
        ("score", np.float64),
    ]
)
FRAME = np.dtype([("place", np.int64), ("spare", np.int64), ("score", np.float64)])


class Station(NamedTuple):
    """`tasks`, `skips`, `sums` and `best_bonuses` go by place in the forest, `places` by task.

    A load lowers a partial line's score by its time and its tasks' bonuses.
    """

    bonuses: Array  # by end and task
    coarseness: int  # the bits of a room that `best_bonuses` ignores
    cursor: Array
    frames: Array
    left: Array
    needs: Array  # in each measure, what the later stations cannot take
    candidates: Array
    stack: Array
    chains: Array  # the longest path of candidates that ends with each task
    places: Array
    tasks: Array
    heights: Array
    ends: Array
    skips: Array
    sums: Array
    best_bonuses: Array


def new_station(instance: Instance, bonuses: Array) -> Station:
    count, words = len(instance.times), words_for(len(instance.times))
    stack, chains, places, tasks, heights, ends, skips = np.empty((7, count + 2), np.int64)
    return Station(
        bonuses=bonuses,
        coarseness=(instance.cycle // ROOMS).bit_length(),
        cursor=np.zeros(1, CURSOR),
        frames=np.empty(count, FRAME),
        left=np.empty(words, np.uint64),
        needs=np.empty(MEASURES, np.int64),
        candidates=np.empty(words, np.uint64),
        stack=stack,
        chains=chains,
        places=places,
        tasks=tasks,
        heights=heights,
        ends=ends,
        skips=skips,
        sums=np.empty((count + 2, words_for((instance.cycle >> instance.grain) + 1)), np.uint64),
        best_bonuses=np.empty((count + 2, ROOMS), np.float32),
    )


@inline
def survey(instance: Instance, station: Station, left: Array, end: int, reach: int) -> int:
    """Weighs what is left and stacks the ready tasks, with the longest on top.

    `reach` counts the stations from this one to the far end. Returns how many tasks cannot wait
    for the next, or more than there are if one is late already.
    """
    cursor = station.cursor[0]
    copy(station.left, left)
    clear(station.needs)
    due = roots = seen = 0
    for index in range(len(left)):
        word = left[index]
        while word:
            task = 64 * index + lowest(word)
            word &= word - ONE
            seen += 1
            add_weights(station.needs, instance.weights, task)
            if instance.tails[end, task] >= reach:
                due += 1 if instance.tails[end, task] == reach else len(instance.times) + 1
            if is_ready(instance, end, task, left):
                station.stack[roots], station.chains[task] = task, instance.times[task]
                roots += 1
    cursor["end"], cursor["roots"] = end, roots
    cursor["effort"] += 10 + seen // 4
    return due


@inline
def plant_forest(instance: Instance, station: Station) -> None:
    """Follows `survey`."""
    cursor = station.cursor[0]
    onwards, height, count = 1 - cursor["end"], cursor["roots"], 0
    clear(station.candidates)
    while height:
        height -= 1
        task = station.stack[height]
        station.tasks[count], station.heights[count], station.places[task] = task, height, count
        flip(station.candidates, task)
        count += 1
        for at in range(instance.starts[onwards, task], instance.starts[onwards, task + 1]):
            follower = instance.neighbours[onwards, at]
            if has(station.left, follower) and _joins(instance, station, follower):
                station.stack[height] = follower
                height += 1
    cursor["count"] = count


@inline
def _joins(instance: Instance, station: Station, task: int) -> bool:
    end, chain = station.cursor[0]["end"], 0
    for at in range(instance.starts[end, task], instance.starts[end, task + 1]):
        before = instance.neighbours[end, at]
        if has(station.candidates, before):
            chain = max(chain, station.chains[before])
        elif has(station.left, before):
            return False
    station.chains[task] = chain + instance.times[task]
    return bool(station.chains[task] <= instance.cycle)


@inline
def set_needs(instance: Instance, station: Station, later: int) -> bool:
    """Follows `survey`. False if what is left is too much for this station and the later ones."""
    possible = True
    for measure in range(MEASURES):
        station.needs[measure] -= later * instance.capacities[measure]
        possible &= station.needs[measure] <= instance.capacities[measure]
    return possible


@inline
def fill_tables(instance: Instance, station: Station, reach: int) -> int:
    """For each place, what the candidates from there on can add to a load.

    To skip a task that cannot wait leads past the last place, where no sum is possible. Returns
    the number of such candidates.
    """
    cursor = station.cursor[0]
    count, end, due = cursor["count"], cursor["end"], 0
    for place in range(count, count + 2):
        clear(station.sums[place])
        clear(station.best_bonuses[place])
    station.sums[count, 0] = ONE
    for place in range(count - 1, -1, -1):
        task, skip = station.tasks[place], place + 1
        while skip < count and station.heights[skip] >= station.heights[place]:
            skip = station.ends[skip]
        station.ends[place] = skip
        if instance.tails[end, task] >= reach:
            skip, due = count + 1, due + 1
        station.skips[place] = skip
        time = instance.times[task]
        copy(station.sums[place], station.sums[skip])
        add_time(station.sums[place], station.sums[place + 1], time, instance.grain)
        _table_bonus(station, place, time >> station.coarseness, station.bonuses[end, task])
    cursor["effort"] += count * (3 + station.sums.shape[1] // 16)
    return due


@inline
def _table_bonus(station: Station, place: int, size: int, bonus: float) -> None:
    best, after = station.best_bonuses[place], station.best_bonuses[place + 1]
    copy(best, station.best_bonuses[station.skips[place]])
    for room in range(ROOMS - size):
        at = np.uint64(room + size)
        best[at] = max(best[at], after[room] + bonus)


@inline
def begin_loads(instance: Instance, station: Station, parent: int, score: float) -> None:
    cursor = station.cursor[0]
    cursor["parent"], cursor["score"] = parent, score
    cursor["place"] = cursor["depth"] = 0
    cursor["room"] = instance.cycle
    cursor["spare"] = instance.cycle - max(station.needs[TIME], 0)
