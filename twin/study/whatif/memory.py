"""The work that one variant leaves for the next: station checks, and their cross-validation."""

from collections.abc import Hashable

from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine, StationCheck
from twin.model.results import Discrepancy
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.units import Unit
from twin.study.checking import Checker
from twin.study.cross_validation import CrossValidation


class Memory(Checker):
    """A checker that also knows which of its answers simulation has confirmed."""

    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._confirmed: set[Hashable] = set()

    def knows(self, station: Station) -> bool:
        return self._key(station) in self._checks

    def learn(self, other: "Memory") -> None:
        self._checks.update(other._checks)
        self._confirmed.update(other._confirmed)

    def learn_line(self, other: "Memory", line: CheckedLine, *, proven_only: bool) -> None:
        """Of all the stations that a search has tried, those that it chose."""
        for station, check in line.pairs:
            if check.proven or not proven_only:
                self._checks[self._key(station)] = check
                self._confirmed.update({self._claim(station, check)} & other._confirmed)

    def contradictions(
        self, scenario: Scenario, line: CheckedLine, budget: Budget
    ) -> tuple[list[Discrepancy], bool]:
        """Those at the stations that are new, and whether the budget sufficed to find all."""
        new = [pair for pair in line.pairs if self._claim(*pair) not in self._confirmed]
        if not new:
            return [], True
        stations, checks = zip(*new, strict=True)
        comparison = CrossValidation(scenario, CheckedLine(stations, checks), budget)
        found = comparison.contradictions()
        if comparison.complete and not found:
            self._confirmed.update(self._claim(*pair) for pair in new)
        return found, comparison.complete

    def _claim(self, station: Station, check: StationCheck) -> Hashable:
        return self._key(station), station.copies, check
