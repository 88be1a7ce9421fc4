"""Rebalancing on checked times: the best line, where phase 2 prices each station."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from twin.balance import balance_line
from twin.check.bounds import longest_possible
from twin.model.budget import Budget
from twin.model.errors import LimitError, NoLineError
from twin.model.outcomes import Balance, CheckedLine
from twin.model.units import format_time
from twin.study.checking import Checker
from twin.study.rebalancing.equipment import Positions
from twin.study.rebalancing.prices import Load, Prices, loads_of
from twin.study.rebalancing.search import CycleSearch


@dataclass(frozen=True)
class Rebalanced:
    """No line on as many stations as were allowed or found has a cycle below `cycle_time_bound`,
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
        self.positions, self.checker, self.first = positions, checker, first
        self.scenario, self.grid = positions.scenario, positions.grid
        self.prices = Prices(positions, checker)
        self.takt = self.scenario.takt_to_keep
        self.line = min(lines, key=lambda line: line.rank(self.takt))
        for line in lines:
            self.prices.remember(line)

    def as_it_stands(self) -> Rebalanced:
        """With the bounds that need no search."""
        stations = self.scenario.station_limit or len(self.line.stations)
        bound = self.positions.cycle_time_bound(stations)
        if self.first is not None and self.positions.coarse_times_are_exact:
            bound = max(bound, self.first.cycle_time_bound)
            return Rebalanced(self.line, bound, self.first.station_bound if self.takt else None)
        return Rebalanced(self.line, bound, self._fewest_by_load(), self._task_over_takt())

    def run(self, budget: Budget) -> Rebalanced:
        if self._task_over_takt() or (
            self.first is not None and self.positions.coarse_times_are_exact
        ):
            return self.as_it_stands()
        try:
            if times := self.positions.additive_times:
                return self._balance_on(times, budget)
            if self.scenario.station_limit:
                return self._shortest_cycle(self.scenario.station_limit, budget)
            return self._fewest_stations(budget)
        except KeyboardInterrupt:
            budget.interrupted.set()
        except LimitError:
            pass
        return self.as_it_stands()

    def _offer(self, line: CheckedLine | None) -> None:
        self.line = min(filter(None, (self.line, line)), key=lambda line: line.rank(self.takt))

    def _balance_on(self, times: dict[str, Fraction], budget: Budget) -> Rebalanced:
        """Where checked times simply add up, phase 1 on them solves the whole problem."""
        try:
            found = balance_line(self.scenario.with_times(times), budget.share(0.7))
        except NoLineError as error:
            bound = self.as_it_stands().cycle_time_bound
            return Rebalanced(self.line, bound, impossible=f"In the worst case: {error}")
        self._offer(self.checker.line(self.scenario.stations(found.assignment), budget))
        if self.takt and len(self.line.stations) > len(found.assignment):
            return self.as_it_stands()
        return Rebalanced(
            self.line, found.cycle_time_bound, found.station_bound if self.takt else None
        )

    def _shortest_cycle(
        self, stations: int, budget: Budget, fewest: int | None = None
    ) -> Rebalanced:
        cycle = self.line.cycle_time
        limit = self._longest_cycle() if cycle is None else self.grid.ticks(cycle) - 1
        search = CycleSearch(self.prices, loads_of(self.line), stations, limit)
        try:
            search.run(budget)
        finally:
            self._offer(search.line)
        stuck = search.done and self.line.cycle_time is None
        impossible = f"Every line of up to {stations} stations gets stuck." if stuck else None
        bound = self.grid.time(search.bound)
        return Rebalanced(
            self.line, self.as_it_stands().cycle_time_bound if stuck else bound, fewest, impossible
        )

    def _fewest_stations(self, budget: Budget) -> Rebalanced:
        fewest = self._fewest_by_load() or 1
        if not self._keeps_takt():
            most = self._most_stations()
            for stations in sorted(
                {*(min(len(self.line.stations) + n, most) for n in range(3)), most}
            ):
                if self._keeps_takt() or budget.spent:
                    break
                fewest = max(fewest, self._try_stations(stations, budget.share(0.3)))
            if not self._keeps_takt():
                impossible = "No line keeps the takt, however many stations it has."
                bound = self.as_it_stands().cycle_time_bound
                return Rebalanced(
                    self.line, bound, impossible=impossible if fewest > most else None
                )
        tried = None
        while fewest < (stations := len(self.line.stations)) != tried:
            fewest, tried = (
                max(fewest, self._try_stations(stations - 1, budget.share(0.5))),
                stations,
            )
        return self._shortest_cycle(len(self.line.stations), budget, fewest)

    def _try_stations(self, stations: int, budget: Budget) -> int:
        """Returns a bound on the number of stations that the takt needs."""
        assert self.takt is not None
        search = CycleSearch(
            self.prices, self._squeezed(stations), stations, self.grid.ticks(self.takt)
        )
        search.run(budget, first_only=True)
        self._offer(search.line)
        return stations + 1 if search.done and search.line is None else 1

    def _squeezed(self, stations: int) -> list[Load] | None:
        """The line on no more stations, by joining the lightest neighbours that may be joined."""
        loads = loads_of(self.line)
        if len(loads) <= stations:
            return loads
        weights = [station.coarse_time for station in self.line.stations]
        joined = (
            [*loads[:at], loads[at] | loads[at + 1], *loads[at + 2 :]]
            for at in sorted(range(len(loads) - 1), key=lambda at: weights[at] + weights[at + 1])
        )
        return next(filter(self.prices.keeps_rules, joined), None)

    def _keeps_takt(self) -> bool:
        cycle = self.line.cycle_time
        return self.takt is not None and cycle is not None and cycle <= self.takt

    def _fewest_by_load(self) -> int | None:
        if self.takt is None or not self._keeps_takt():
            return None
        counts = range(1, len(self.line.stations) + 1)
        takt, bound = self.takt, self.positions.cycle_time_bound
        return counts[bisect_left(counts, True, key=lambda count: bound(count) <= takt)]

    def _most_stations(self) -> int:
        """Past the last position that is named, a station for each task leaves nothing to gain."""
        named = [p for r in self.scenario.rules for p in getattr(r, "stations", None) or ()]
        return max([len(self.scenario.proposal), *named]) + len(self.scenario.tasks)

    def _longest_cycle(self) -> int:
        return max(self.grid.ticks(longest_possible(kind.work)) for kind in self.positions.kinds())

    def _task_over_takt(self) -> str | None:
        if self.takt is None:
            return None
        for task in self.scenario.tasks:
            alone = self.grid.time(self.positions.least_load(task.id, None))
            if alone > self.takt:
                time = format_time(alone, self.scenario.unit)
                return f"No line keeps the takt: task {task.id} alone can take {time}."
        return None
