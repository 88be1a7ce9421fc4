"""How a unit gets from one mode to another."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from twin.model.stations import Changeover
from twin.model.times import span


@dataclass(frozen=True, eq=False)
class Chain:
    """Changeovers that run one after the other."""

    links: tuple[Changeover, ...] = ()

    @cached_property
    def mean(self) -> Fraction:
        return sum((link.time.mean for link in self.links), Fraction(0))

    @cached_property
    def cost(self) -> Fraction:
        return sum((link.cost for link in self.links), Fraction(0))

    @cached_property
    def shortest(self) -> Fraction:
        return sum((span(link.time)[0] for link in self.links), Fraction(0))

    @cached_property
    def longest(self) -> Fraction:
        return sum((span(link.time)[1] for link in self.links), Fraction(0))

    @cached_property
    def _rank(self) -> tuple[Fraction | int, ...]:
        return self.mean, self.cost, self.longest, self.shortest, len(self.links)

    def __lt__(self, other: "Chain") -> bool:
        return self._rank < other._rank


NO_CHANGEOVER = Chain()


def quickest_chains(changeovers: Sequence[Changeover], source: str) -> dict[str, Chain]:
    """The preferred chain to each mode within reach: Dijkstra's search, on ranks."""
    chains: dict[str, Chain] = {}
    frontier = [(NO_CHANGEOVER, source)]
    while frontier:
        chain, mode = heapq.heappop(frontier)
        if mode in chains:
            continue
        chains[mode] = chain
        for link in changeovers:
            if link.source == mode and link.target not in chains:
                heapq.heappush(frontier, (Chain((*chain.links, link)), link.target))
    return chains
