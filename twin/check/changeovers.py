"""The chain of changeovers that takes a unit from one mode to another."""

import heapq
from fractions import Fraction
from typing import NamedTuple

from twin.model.stations import Changeover, Machine
from twin.model.times import span


class Chain(NamedTuple):
    """The sums over a chain's changeovers, in the order in which chains are preferred."""

    mean: Fraction = Fraction(0)
    cost: Fraction = Fraction(0)
    longest: Fraction = Fraction(0)
    shortest: Fraction = Fraction(0)

    def then(self, changeover: Changeover) -> "Chain":
        shortest, longest = span(changeover.time)
        return Chain(
            self.mean + changeover.time.mean,
            self.cost + changeover.cost,
            self.longest + longest,
            self.shortest + shortest,
        )


NO_CHANGEOVER = Chain()


def quickest_chains(machine: Machine, source: str) -> dict[str, Chain]:
    """By target mode. A mode that no legal chain reaches is left out."""
    chains: dict[str, Chain] = {}
    frontier = [(NO_CHANGEOVER, source)]
    while frontier:
        chain, mode = heapq.heappop(frontier)
        if mode in chains:
            continue
        chains[mode] = chain
        for changeover in machine.changeovers:
            if changeover.source == mode:
                heapq.heappush(frontier, (chain.then(changeover), changeover.target))
    return chains
