"""A station on random times."""

from collections.abc import Iterator, Sequence

from twin.model.budget import Budget
from twin.model.plans import Plan
from twin.model.stations import Station
from twin.model.times import Time
from twin.simulate.chance import SUBTICKS, Chance, Key, fitting_grid, one_by_one
from twin.simulate.changeovers import Chain
from twin.simulate.jobs import Job, Start
from twin.simulate.station import SimulatedStation


def sources(start: Start) -> dict[Key, Time]:
    """The times that a start takes, by the keys of their streams; the operation's own is first."""
    place = start.job.place
    return {("operation", *place): start.job.operation.time} | {
        ("changeover", *place, link.source, link.target): link.time for link in start.chain.links
    }


class _Draws:
    """A station's durations, in subticks, and its open choices."""

    def __init__(self, station: Station, chance: Chance) -> None:
        self._chance = chance
        self._streams: dict[Key, Iterator[int]] = {}
        self._streams_of: dict[tuple[Job, Chain], list[Iterator[int]]] = {}
        first_task = [task.id for task in station.tasks[:1]]
        self._uniform = one_by_one(chance.generator(("planner", *first_task)).random)

    def timing(self, start: Start) -> tuple[int, int]:
        own, *links = self._streams_of.get((start.job, start.chain)) or self._open_streams(start)
        changeover = sum(map(next, links)) if links else 0
        return changeover, changeover + next(own)

    def choice(self, starts: Sequence[Start]) -> Start:
        return starts[int(next(self._uniform) * len(starts))]

    def _open_streams(self, start: Start) -> list[Iterator[int]]:
        streams = self._streams_of[start.job, start.chain] = [
            self._streams.setdefault(key, self._chance.subticks(time, key))
            for key, time in sources(start).items()
        ]
        return streams


def sampled_station(station: Station, plan: Plan | None, chance: Chance) -> SimulatedStation:
    """Its clock counts subticks of the chance's grid."""
    draws = _Draws(station, chance)
    return SimulatedStation(station, plan, draws.timing, draws.choice)


def cycle_lengths(
    station: Station,
    plan: Plan | None,
    *,
    seed: int,
    cycles: int,
    as_checked: bool = False,
    budget: Budget = Budget(),  # noqa: B008
) -> list[float]:
    """The station alone, cycle after cycle from start-up; fewer cycles if the budget ends.

    Each length is the float nearest to the exact one. `as_checked` holds a time without an upper
    bound at its mean. Raises `Stuck`.
    """
    grid = fitting_grid(station.times, as_checked)
    simulated = sampled_station(station, plan, Chance(seed, 0, grid, as_checked))
    subtick = grid.tick / SUBTICKS
    lengths: list[float] = []
    try:
        while len(lengths) < cycles and not budget.spent:
            lengths.append(float(simulated.run_cycle().length * subtick))
    except KeyboardInterrupt:
        budget.interrupted.set()
    return lengths
