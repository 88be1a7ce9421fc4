"""What beams and trees share: a partial line's level is its number of stations."""

from typing import NamedTuple

import numpy as np

from twin.balance.search.kernels.instance import BACK, FRONT, TIME, Instance
from twin.balance.search.kernels.jit import Array, inline
from twin.balance.search.kernels.station import (
    Station,
    fill_tables,
    plant_forest,
    set_needs,
    survey,
)

EITHER = 2

# How a slice of work ends, or an attempt to open a station.
PAUSED, FOUND, EXHAUSTED, FULL, OPENED = range(5)


class Levels(NamedTuple):
    """The end at which each level adds its station, and how many stations each end has by then."""

    ends: Array
    used: Array


def new_levels(stations: int, end: int) -> Levels:
    return Levels(np.full(stations + 1, end, np.int64), np.zeros((stations + 2, 2), np.int64))


@inline
def open_station(
    instance: Instance,
    station: Station,
    levels: Levels,
    stations: int,
    level: int,
    left: Array,
) -> int:
    """FOUND if one station takes all that is left, and EXHAUSTED if too few stations remain.

    The first partial line to reach a level with a choice settles on the end with fewer
    candidates, which leaves the freedom for the last stations.
    """
    end, choosing = levels.ends[level], levels.ends[level] == EITHER
    fewest = due = reach = 0
    for turn in range(3 if choosing else 1):
        if choosing:
            end = turn if turn < 2 else FRONT if fewest <= station.cursor[0]["count"] else BACK
        reach = stations - levels.used[level, end]
        due = survey(instance, station, left, end, reach)
        if station.needs[TIME] <= instance.cycle and level < stations:
            return FOUND
        if level >= stations or not set_needs(instance, station, stations - level - 1):
            return EXHAUSTED
        plant_forest(instance, station)
        if turn == 0:
            fewest = station.cursor[0]["count"]
    levels.ends[level] = end
    levels.used[level + 1, end] = levels.used[level, end] + 1
    levels.used[level + 1, 1 - end] = levels.used[level, 1 - end]
    return OPENED if fill_tables(instance, station, reach) == due else EXHAUSTED
