"""Where balancing may choose parallel copies: a search for each way to lay them out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine
from twin.model.scenario import Scenario
from twin.study.checking import Checker
from twin.study.rebalancing.positions import Positions
from twin.study.rebalancing.prices import Prices
from twin.study.rebalancing.search import CycleSearch

MAX_LAYOUTS = 100

Layout = tuple[int, ...]
"""The copies at each position."""


class Limit(NamedTuple):
    """A pace to keep, or with `strict` one to beat."""

    pace: Fraction
    strict: bool = False


class Searched(NamedTuple):
    """Any other line within the limit has a pace of at least `bound`. None: there is no other."""

    line: CheckedLine | None
    bound: Fraction | None


def choices(scenario: Scenario, position: int) -> range:
    """A proposal that states its copies keeps them."""
    stated = scenario.station(position).copies
    return range(stated, stated + 1) if stated > 1 else range(1, scenario.line.max_copies + 1)


def layouts(scenario: Scenario, size: int) -> list[Layout] | None:
    """Every line of at most this size fits one of them. None if they are too many to search."""
    found = list(islice(_longest(scenario, size), MAX_LAYOUTS + 1))
    return found if len(found) <= MAX_LAYOUTS else None


def _longest(scenario: Scenario, size: int) -> Iterator[Layout]:
    begun: list[Layout] = [()]
    while begun:
        layout = begun.pop()
        fitting = [n for n in choices(scenario, len(layout)) if sum(layout) + n <= size]
        begun += [(*layout, copies) for copies in fitting]
        if layout and not fitting:
            yield layout


def laid_out(scenario: Scenario, layout: Layout) -> Scenario:
    """With these copies, and no choice of others."""
    stations = scenario.stations([()] * len(layout), layout)
    return replace(scenario, proposal=stations, line=replace(scenario.line, max_copies=1))


def search_layouts(
    scenario: Scenario, checker: Checker, among: Sequence[Layout], limit: Limit, budget: Budget
) -> Searched:
    """The quickest line below a strict limit, or the first that keeps any other."""
    best, open_bounds = None, []
    for done, layout in enumerate(among):
        if budget.spent:
            return Searched(best, Fraction(0))
        prices = Prices(Positions(laid_out(scenario, layout)), checker)
        ticks = limit.pace / prices.grid.tick
        most = math.ceil(ticks) - 1 if limit.strict else math.floor(ticks)
        search = CycleSearch(prices, None, len(layout), most)
        search.run(budget.share(1 / math.sqrt(len(among) - done)), first_only=not limit.strict)
        if not search.done:
            open_bounds.append(prices.grid.time(search.bound))
        if search.line is not None and not limit.strict:
            return Searched(search.line, Fraction(0))
        if search.line is not None and search.line.pace is not None:
            best, limit = search.line, Limit(search.line.pace, strict=True)
    return Searched(best, min(open_bounds, default=None))
