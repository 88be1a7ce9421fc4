"""Rebalancing that stays near a given line, since every task that moves costs retraining."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.study.checking import Checker
from twin.study.rebalancing.positions import Positions
from twin.study.rebalancing.prices import Origin, Prices, loads_of
from twin.study.rebalancing.search import CycleSearch, master_helps


@dataclass(frozen=True)
class Mended:
    """No line on these stations that keeps the rules and the takt is fewer than `move_bound`
    moves away. Without a `line`, `proven` says that there is none at all."""

    line: CheckedLine | None
    move_bound: int
    proven: bool


def fewest_moves(
    scenario: Scenario,
    stations: Sequence[Station],
    checker: Checker,
    known: CheckedLine | None,
    budget: Budget,
) -> Mended:
    """`known` is a line to fall back on, if it has as many stations and will do."""
    prices = Prices(Positions(scenario), checker, Origin.of(stations))
    takt = scenario.target.takt if scenario.target else None
    limit = prices.grid.ticks(takt or prices.positions.longest_pace())
    if known and (len(known.stations) > len(stations) or prices.ticks(known.pace) > limit):
        known = None
    if not master_helps(prices, len(stations), limit):
        return Mended(known, 0, proven=False)
    from twin.study.rebalancing.master import Master

    master, bound = Master(prices, len(stations), limit, fewest_moves=True), 0
    while not budget.spent:
        budget.progress(f"Looking for the fewest moves: at least {bound}")
        checks = len(prices.known)
        loads, bound, optimal = master.propose(
            bound, len(scenario.tasks), math.inf, budget.share(0.8)
        )
        if loads is None:
            return Mended(None, 0, proven=True) if optimal else Mended(known, bound, proven=False)
        if line := prices.line_within(loads, limit, budget):
            return Mended(line, bound, proven=prices.moves(loads) == bound)
        if len(prices.known) == checks:
            break
    return Mended(known, bound, proven=known is not None and prices.moves(loads_of(known)) == bound)


def shortest_within_moves(
    scenario: Scenario, line: CheckedLine, most: int, checker: Checker, budget: Budget
) -> tuple[CheckedLine, Fraction]:
    """The best line on the same stations with at most so many tasks moved, and a bound on all."""
    prices = Prices(Positions(scenario), checker, Origin.of(line.stations, most))
    search = CycleSearch.below(prices, line, len(line.stations))
    try:
        search.run(budget)
    except KeyboardInterrupt:
        budget.interrupted.set()
    return search.line or line, prices.grid.time(search.bound)
