"""The order in which products come, and what each asks of a station."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, count, cycle, repeat

from twin.model.plans import Plan
from twin.model.products import Mix
from twin.model.stations import Station
from twin.simulate.chance import BLOCK, Chance


def launches(mix: Mix | None, chance: Chance) -> Iterator[int]:
    """The product of each part that the line starts, without end."""
    if mix is None:
        return repeat(0)
    if mix.sequence == "level":
        return cycle(_level_round(mix))
    if mix.sequence == "random":
        rng, shares = chance.generator(("launch",)), list(map(float, mix.shares))
        blocks = (rng.choice(len(shares), BLOCK, p=shares).tolist() for _ in count())
        return chain.from_iterable(blocks)
    return cycle(map(mix.products.index, mix.sequence))


def round_length(mix: Mix | None) -> int:
    """After how many parts a level or a given sequence repeats."""
    if mix is None:
        return 1
    if isinstance(mix.sequence, tuple):
        return len(mix.sequence)
    return math.lcm(*(share.denominator for share in mix.shares))


def _level_round(mix: Mix) -> Iterator[int]:
    """Each part is due in the middle of an equal slice of the round. Ties go by the list."""

    def due(product: int, parts: int) -> Iterator[tuple[float, int]]:
        return (((2 * part + 1) / (2 * parts), product) for part in range(parts))

    counts = [int(share * round_length(mix)) for share in mix.shares]
    return (product for _, product in heapq.merge(*map(due, count(), counts)))


def by_product(station: Station, plan: Plan | None) -> list[tuple[Station, Plan | None]]:
    """Each product's work and plan, as if the station made nothing else."""
    if station.mix is None:
        return [(station, plan)]
    return [
        (
            station.for_product(product),
            plan and Plan(tuple(step for step in plan.steps if step.product == product)),
        )
        for product in range(len(station.mix.products))
    ]


def chances(station: Station, chance: Chance) -> list[Chance]:
    """Each product's own random numbers."""
    if station.mix is None:
        return [chance]
    return [chance.within("product", name) for name in station.mix.products]


def order_matters(station: Station) -> bool:
    """Whether a cycle can depend on the products before it. Only modes can make it so."""
    if station.mix is None:
        return False
    modes: dict[str, set[str | None]] = defaultdict(set)
    for variant in filter(None, (v for task in station.tasks for v in task.variants or [task])):
        for operation in variant.operations:
            modes[operation.machine].add(operation.mode)
    return any(len({*modes[m.name], m.initial_mode} - {None}) > 1 for m in station.machines)


def reordered(stations: Sequence[Station]) -> list[bool]:
    """For each station, whether the order matters there and may differ from that of the launch:
    scrap takes parts out, and copies share them and let them overtake."""
    found, disturbed = [], False
    for station in stations:
        disturbed |= station.copies > 1
        found.append(disturbed and order_matters(station))
        disturbed |= station.scrap > 0
    return found
