"""The shortest checked cycle on a number of stations, or the fewest stations for a takt."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from twin.balance import balance_line
from twin.model.budget import Budget
from twin.model.errors import LimitError, NoLineError
from twin.model.outcomes import Balance, CheckedLine
from twin.model.units import format_time
from twin.study.checking import Checker
from twin.study.rebalancing.layouts import (
    Layout,
    Limit,
    Searched,
    choices,
    laid_out,
    layouts,
    search_layouts,
)
from twin.study.rebalancing.positions import Positions
from twin.study.rebalancing.prices import Load, Prices, loads_of
from twin.study.rebalancing.search import CycleSearch

_NO_SIZE_WILL_DO = "No line keeps the takt, however many stations it has."


@dataclass(frozen=True)
class Rebalanced:
    """No line on as many stations as were allowed or found has a pace below `cycle_time_bound`,
    and none on fewer than `station_bound` keeps the takt. `impossible` says why no line can meet
    the target, if that is proven."""

    line: CheckedLine
    cycle_time_bound: Fraction
    station_bound: int | None = None
    impossible: str | None = None


class Rebalancing:
    """Starts from the best of `lines`. `first` is phase 1's answer on the user's own times."""

    def __init__(
        self,
        positions: Positions,
        checker: Checker,
        lines: Sequence[CheckedLine],
        first: Balance | None,
    ) -> None:
        self.positions, self.checker = positions, checker
        self.scenario, self.grid = positions.scenario, positions.grid
        self.exact = first if positions.coarse_times_are_exact else None
        self.takt = self.scenario.takt_to_keep
        self.line = min(lines, key=lambda line: line.rank(self.takt))
        self.prices = Prices(positions, checker)

    def as_it_stands(self) -> Rebalanced:
        """With the bounds that need no search."""
        if self.exact is not None:
            return self._with_bounds_of(self.exact)
        bound = self.positions.cycle_time_bound(self.scenario.station_limit or self.line.size)
        return Rebalanced(self.line, bound, self._fewest_by_load(), self._task_over_takt())

    def run(self, budget: Budget) -> Rebalanced:
        if self.exact is not None or self._task_over_takt():
            return self.as_it_stands()
        try:
            if times := self.positions.additive_times:
                return self._balance_on(times, budget)
            if self.scenario.line.max_copies > 1:
                return self._choosing_copies(budget)
            if self.scenario.station_limit:
                return self._shortest_cycle(self.scenario.station_limit, budget)
            return self._fewest_stations(budget)
        except KeyboardInterrupt:
            budget.interrupted.set()
        except LimitError:
            pass
        return self.as_it_stands()

    def _offer(self, line: CheckedLine | None) -> None:
        if line is not None and line.rank(self.takt) < self.line.rank(self.takt):
            self.line = line

    def _with_bounds_of(self, balance: Balance) -> Rebalanced:
        fewest = balance.station_bound if self.takt else None
        return Rebalanced(self.line, balance.cycle_time_bound, fewest)

    def _balance_on(self, times: dict[str, Fraction], budget: Budget) -> Rebalanced:
        """Where checked times simply add up, phase 1 on them solves the whole problem."""
        try:
            found = balance_line(self.scenario.with_times(times), budget.share(0.7))
        except NoLineError as error:
            return replace(self.as_it_stands(), impossible=f"In the worst case: {error}")
        stations = self.scenario.stations(found.assignment, found.copies)
        self._offer(self.checker.line(stations, budget))
        return self._with_bounds_of(found)

    def _choosing_copies(self, budget: Budget) -> Rebalanced:
        self._try_likely_copies(budget.share(0.6))
        fewest = None
        if self.takt is not None:
            if not self._keeps_takt and self._no_copies_keep(self.takt, budget.share(0.5)):
                return replace(self.as_it_stands(), impossible=_NO_SIZE_WILL_DO)
            if not self._keeps_takt:
                return self.as_it_stands()
            fewest = self._fewest_with_copies(self.takt, budget.share(0.6))
        size = self.scenario.station_limit or self.line.size
        found = self._shortest_with_copies(size, budget)
        return replace(found, station_bound=fewest)

    def _try_likely_copies(self, budget: Budget) -> None:
        """None beyond the proposal's, and then those of the best line so far."""
        fixed = replace(self.scenario, line=replace(self.scenario.line, max_copies=1))
        single = replace(self.line, stations=fixed.stations(self.line.assignment))
        self._offer(self._copies_for_takt(self.line))
        self._offer(
            Rebalancing(Positions(fixed), self.checker, [single], None).run(budget.share(0.5)).line
        )
        prices = Prices(Positions(laid_out(self.scenario, self.line.copies)), self.checker)
        self._search(CycleSearch.below(prices, self.line, len(self.line.stations)), budget)
        self._offer(self._copies_for_takt(self.line))

    def _search_layouts(
        self, among: Sequence[Layout] | None, limit: Limit, budget: Budget
    ) -> Searched:
        if among is None:
            return Searched(None, Fraction(0))
        searched = search_layouts(self.scenario, self.checker, among, limit, budget)
        self._offer(searched.line)
        return searched

    def _no_copies_keep(self, takt: Fraction, budget: Budget) -> bool:
        """Whether that is proven, by the longest line with the most copies."""
        widest = tuple(choices(self.scenario, at)[-1] for at in range(self.positions.most_useful()))
        searched = self._search_layouts([widest], Limit(takt), budget)
        self._offer(self._copies_for_takt(self.line))
        return searched.bound is None

    def _fewest_with_copies(self, takt: Fraction, budget: Budget) -> int | None:
        while self.line.size != self._fewest_by_load():
            among = layouts(self.scenario, self.line.size - 1)
            searched = self._search_layouts(among, Limit(takt), budget.share(0.7))
            if searched.line is None:
                return self.line.size if searched.bound is None else self._fewest_by_load()
        return self.line.size

    def _shortest_with_copies(self, size: int, budget: Budget) -> Rebalanced:
        pace = self.line.pace
        limit = Limit(self.positions.longest_pace() + 1 if pace is None else pace, strict=True)
        searched = self._search_layouts(layouts(self.scenario, size), limit, budget)
        bounds = [bound for bound in (searched.bound, self.line.pace) if bound is not None]
        if not bounds:
            return self._stuck(size)
        return Rebalanced(self.line, max(min(bounds), self.positions.cycle_time_bound(size)))

    def _copies_for_takt(self, line: CheckedLine) -> CheckedLine | None:
        """The same tasks, with just the copies that their checked times need."""
        if self.takt is None or line.pace is None:
            return None
        copies = []
        for position, (station, check) in enumerate(line.pairs):
            needed = math.ceil((check.pace(station) or 0) * station.copies / self.takt)
            allowed = choices(self.scenario, position)
            copies.append(min(max(allowed[0], needed), allowed[-1]))
        return replace(line, stations=self.scenario.stations(line.assignment, copies))

    def _search(self, search: CycleSearch, budget: Budget, first_only: bool = False) -> None:
        try:
            search.run(budget, first_only=first_only)
        finally:
            self._offer(search.line)

    def _shortest_cycle(self, size: int, budget: Budget) -> Rebalanced:
        search = CycleSearch.below(self.prices, self.line, self.positions.within(size))
        self._search(search, budget)
        if search.done and self.line.pace is None:
            return self._stuck(size)
        return Rebalanced(self.line, self.grid.time(search.bound))

    def _stuck(self, size: int) -> Rebalanced:
        impossible = f"Every line of this size ({size}) gets stuck."
        return replace(self.as_it_stands(), impossible=impossible)

    def _fewest_stations(self, budget: Budget) -> Rebalanced:
        """`too_few` is the most positions that are proven not to keep the takt."""
        too_few, most = 0, self.positions.most_useful()
        count = len(self.line.stations)
        for more in dict.fromkeys(min(n, most) for n in (count, count + 1, count + 2, most)):
            if not self._keeps_takt and self._proves_too_few(more, budget.share(0.3)):
                too_few = more
        if not self._keeps_takt:
            impossible = _NO_SIZE_WILL_DO if too_few == most else None
            return replace(self.as_it_stands(), impossible=impossible)
        tried = None
        while too_few < (fewer := len(self.line.stations) - 1) and fewer != tried:
            tried = fewer
            if self._proves_too_few(fewer, budget.share(0.5)):
                too_few = fewer
        fewest = max(self.positions.size(too_few + 1), self._fewest_by_load() or 0)
        return replace(self._shortest_cycle(self.line.size, budget), station_bound=fewest)

    def _proves_too_few(self, count: int, budget: Budget) -> bool:
        """Looks for a line on so many positions that keeps the takt."""
        limit = self.grid.ticks(self.takt or Fraction(0))
        search = CycleSearch(self.prices, self._squeezed(count), count, limit)
        self._search(search, budget, first_only=True)
        return search.done and search.line is None

    def _squeezed(self, count: int) -> list[Load] | None:
        """The line on no more positions, by joining the lightest neighbours that may be joined."""
        loads = loads_of(self.line)
        if len(loads) <= count:
            return loads
        weights = [station.coarse_time for station in self.line.stations]
        joined = (
            [*loads[:at], loads[at] | loads[at + 1], *loads[at + 2 :]]
            for at in sorted(range(len(loads) - 1), key=lambda at: weights[at] + weights[at + 1])
        )
        return next(filter(self.prices.keeps_rules, joined), None)

    @property
    def _keeps_takt(self) -> bool:
        return self.takt is not None and self.line.pace is not None and self.line.pace <= self.takt

    def _fewest_by_load(self) -> int | None:
        if self.takt is None or not self._keeps_takt:
            return None
        takt, bound = self.takt, self.positions.cycle_time_bound
        return 1 + bisect_left(range(1, self.line.size), True, key=lambda n: bound(n) <= takt)

    def _task_over_takt(self) -> str | None:
        slowest = max(self.scenario.tasks, key=lambda task: self.positions.least_pace(task.id))
        if self.takt is None or self.positions.least_pace(slowest.id) <= self.takt:
            return None
        time = self.positions.least_time(slowest.id)
        copies = math.ceil(time / self.takt)
        return (
            f"No line keeps the takt: task {slowest.id} alone can take "
            f"{format_time(time, self.scenario.unit)}. Allow {copies} parallel copies of its "
            f"station (--max-copies {copies}), or split it."
        )
