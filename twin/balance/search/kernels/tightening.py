"""What can be deduced about the tasks before a search: raised times, and tails."""

from twin.balance.search.kernels.bits import (
    ONE,
    add_time,
    clear,
    copy,
    has,
    lowest,
)
from twin.balance.search.kernels.instance import BACK, FRONT, MEASURES, Instance, add_weights
from twin.balance.search.kernels.jit import Array, inline, kernel

MOST_COMPANIONS = 200  # A task with more keeps its time, so that long lines are quick too.


@kernel
def raise_times(times: Array, cycle: int, grain: int, earlier: Array, sums: Array) -> None:
    """Adds to each task the idle time that its station has in every line.

    `earlier` has, by end and task, all that must be placed before it. `sums` is two sets of sums.
    """
    for task in range(len(times) - 1, -1, -1):
        times[task] = cycle - _best_fill(times, task, cycle - times[task], grain, earlier, sums)


@inline
def _best_fill(times: Array, task: int, room: int, grain: int, earlier: Array, sums: Array) -> int:
    """At least the most that other tasks can add to this one's station."""
    reached, before = sums[0], sums[1]
    clear(reached)
    reached[0] = ONE
    top, total, companions = room >> grain, 0, 0
    for other in range(len(times)):
        if other == task or times[other] > room:
            continue
        companions += 1
        if companions > MOST_COMPANIONS or has(reached, top):
            return room
        if _between(times, earlier, task, other, room) + times[other] <= room:
            total += times[other]
            copy(before, reached)
            add_time(reached, before, times[other], grain)
    while not has(reached, top):
        top -= 1
    return min(room, total, (top + 1 << grain) - 1)


@inline
def _between(times: Array, earlier: Array, task: int, other: int, enough: int) -> int:
    """The work that must come between two tasks, counted until it is more than enough."""
    end = FRONT if has(earlier[FRONT, task], other) else BACK
    work = 0
    for index in range(earlier.shape[2] if has(earlier[end, task], other) else 0):
        word = earlier[end, task, index] & earlier[1 - end, other, index]
        while word and work <= enough:
            work += times[64 * index + lowest(word)]
            word &= word - ONE
    return work


@kernel
def find_tails(instance: Instance, end: int, order: Array, later: Array, totals: Array) -> int:
    """Fills in the tails from one end, and returns the fewest stations that they leave a line.

    `order` starts at the far end. `later` has what must follow each task, and lastly all tasks.
    `totals` are zeros, by tail and measure.
    """
    tails, stations = instance.tails[end], 0
    for turn in range(len(order) + 1):
        task = order[turn] if turn < len(order) else turn
        longest = 1
        for index in range(later.shape[1]):
            word = later[task, index]
            while word:
                follower = 64 * index + lowest(word)
                word &= word - ONE
                add_weights(totals[tails[follower]], instance.weights, follower)
                longest = max(longest, tails[follower])
        if turn < len(order):
            add_weights(totals[longest], instance.weights, task)
        stations = _stations_for(instance, totals, longest)
        if turn < len(order):
            tails[task] = stations
    return stations


@inline
def _stations_for(instance: Instance, totals: Array, longest: int) -> int:
    """Tasks with a tail of k or more cannot use the last k - 1 stations. Zeroes the totals."""
    stations = longest
    for measure in range(MEASURES):
        capacity, weight = instance.capacities[measure], 0
        for tail in range(longest, 0, -1):
            weight += totals[tail, measure]
            totals[tail, measure] = 0
            while weight > (stations - tail + 1) * capacity:
                stations += 1
    return stations
