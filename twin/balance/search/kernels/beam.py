"""Beam search: each level keeps its best partial lines. At width 1 it is Hoffmann's heuristic."""

from typing import NamedTuple

import numpy as np

from twin.balance.search.kernels.bits import copy
from twin.balance.search.kernels.instance import Instance
from twin.balance.search.kernels.jit import Array, inline, kernel
from twin.balance.search.kernels.levels import (
    EXHAUSTED,
    FOUND,
    OPENED,
    PAUSED,
    Levels,
    open_station,
)
from twin.balance.search.kernels.loads import list_loads
from twin.balance.search.kernels.shortlist import Shortlist, take_worst
from twin.balance.search.kernels.station import Station, begin_loads

CURSOR = np.dtype([(name, np.int64) for name in ("level", "index", "size")])


class Beam(NamedTuple):
    """`sets` and `parents` go by level and rank. `scores` are those of the current level."""

    steps: int  # that the loads of one partial line may take
    cursor: Array
    sets: Array
    parents: Array
    scores: Array


def new_beam(everything: Array, stations: int, width: int, steps: int) -> Beam:
    beam = Beam(
        steps=steps,
        cursor=np.array([(0, 0, 1)], CURSOR),
        sets=np.empty((stations + 1, width, len(everything)), np.uint64),
        parents=np.empty((stations + 1, width), np.int32),
        scores=np.zeros(width),
    )
    beam.sets[0, 0] = everything
    return beam


@kernel
def advance_beam(
    instance: Instance,
    station: Station,
    levels: Levels,
    shortlist: Shortlist,
    beam: Beam,
    stations: int,
    effort: int,
) -> int:
    """On FOUND, the cursor is at the partial line that one more station completes."""
    cursor = beam.cursor[0]
    station.cursor[0]["effort"] = 0
    while station.cursor[0]["effort"] < effort:
        if cursor["index"] == cursor["size"]:
            if not shortlist.size[0]:
                return EXHAUSTED
            _descend(beam, shortlist)
        level, index = cursor["level"], cursor["index"]
        status = open_station(instance, station, levels, stations, level, beam.sets[level, index])
        if status == FOUND:
            return FOUND
        if status == OPENED:
            begin_loads(instance, station, index, beam.scores[index])
            list_loads(instance, station, shortlist, beam.steps)
        cursor["index"] += 1
    return PAUSED


@inline
def _descend(beam: Beam, shortlist: Shortlist) -> None:
    """The best come first, so that the next threshold tightens early."""
    cursor = beam.cursor[0]
    level = cursor["level"] + 1
    cursor["level"], cursor["index"], cursor["size"] = level, 0, shortlist.size[0]
    for rank in range(cursor["size"] - 1, -1, -1):
        slot = take_worst(shortlist)
        copy(beam.sets[level, rank], shortlist.sets[slot])
        beam.parents[level, rank] = shortlist.parents[slot]
        beam.scores[rank] = shortlist.scores[slot]
