"""A station on random times."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from twin.model.budget import Budget
from twin.model.plans import Plan
from twin.model.stations import Station
from twin.model.times import Time
from twin.simulate.chance import SUBTICKS, Chance, Key, fitting_grid, one_by_one
from twin.simulate.changeovers import Chain
from twin.simulate.jobs import Job, Start
from twin.simulate.machines import Equipment
from twin.simulate.products import by_product, chances, launches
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


def sampled_station(
    station: Station, plan: Plan | None, chance: Chance, equipment: Equipment | None = None
) -> SimulatedStation:
    """For one product. Its clock counts subticks of the chance's grid."""
    draws = _Draws(station, chance)
    return SimulatedStation(station, plan, draws.timing, draws.choice, equipment)


def sampled_products(station: Station, plan: Plan | None, chance: Chance) -> list[SimulatedStation]:
    """One for each product, all on the same machines."""
    equipment = Equipment(station)
    works = zip(by_product(station, plan), chances(station, chance), strict=True)
    return [sampled_station(*work, own, equipment) for work, own in works]


def cycle_lengths(
    station: Station,
    plan: Plan | None,
    *,
    seed: int,
    cycles: int,
    products: Iterable[int] | None = None,
    as_checked: bool = False,
    budget: Budget = Budget(),  # noqa: B008
) -> list[float]:
    """One copy of the station alone, cycle after cycle from start-up; fewer if the budget ends.

    The cycles are those of `products`, or else of the mix's own sequence. Each length is the float
    nearest to the exact one. `as_checked` holds a time without an upper bound at its mean.
    Raises `Stuck`.
    """
    grid = fitting_grid(station.times, as_checked)
    chance = Chance(seed, 0, grid, as_checked)
    simulated, subtick = sampled_products(station, plan, chance), grid.tick / SUBTICKS
    order = launches(station.mix, chance) if products is None else products
    lengths: list[float] = []
    try:
        for product in islice(order, cycles):
            if budget.spent:
                break
            lengths.append(float(simulated[product].run_cycle().length * subtick))
    except KeyboardInterrupt:
        budget.interrupted.set()
    return lengths
