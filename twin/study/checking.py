"""Phase 2 for whole lines, within a budget."""

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction

from twin.check import check_station
from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine, StationCheck, Transformation
from twin.model.stations import Station
from twin.model.units import Unit

_FAIR_SHARES = 3
"""Few stations are hard, so each may take this many times its even share of the time left."""
LEAST_SECONDS = 1.0


class Checker:
    """Phase 2 with a memory: equal work on equal equipment is searched once."""

    def __init__(self, unit: Unit, transformation: Transformation | None = None) -> None:
        self.unit, self.transformation = unit, transformation
        self._checks: dict[Hashable, StationCheck] = {}

    def station(self, station: Station, budget: Budget, *, retry: bool = False) -> StationCheck:
        """With `retry`, a search that met its limit gets another try."""
        key = self._key(station)
        known = self._checks.get(key)
        if known is None or (retry and not known.proven and not budget.spent):
            fresh = check_station(station, self.unit, budget, self.transformation)
            self._checks[key] = fresh if known is None else min(fresh, known, key=_openness)
        return self._checks[key]

    def line(self, stations: Sequence[Station], budget: Budget) -> CheckedLine:
        checks = []
        for done, station in enumerate(stations):
            budget.progress(f"Checking station {done + 1} of {len(stations)}")
            checks.append(self.station(station, fair_share(budget, len(stations) - done)))
        return CheckedLine(tuple(stations), tuple(checks))

    def settle(self, line: CheckedLine, budget: Budget) -> CheckedLine:
        """Spends what is left on the stations that are still undecided."""
        checks = list(line.checks)
        undecided = [number for number, check in enumerate(checks) if not check.proven]
        for done, number in enumerate(undecided):
            share = budget.share(1 / (len(undecided) - done), at_least=LEAST_SECONDS)
            checks[number] = self.station(line.stations[number], share, retry=True)
        return CheckedLine(line.stations, tuple(checks))

    @staticmethod
    def _key(station: Station) -> Hashable:
        return station.tasks, station.machines, station.cell, station.mix


def fair_share(budget: Budget, stations_left: int) -> Budget:
    return budget.share(
        min(1, _FAIR_SHARES / (stations_left + _FAIR_SHARES - 1)), at_least=LEAST_SECONDS
    )


def _openness(check: StationCheck) -> tuple[bool, Fraction | float]:
    gap = math.inf if check.worst_time is None else check.worst_time - check.worst_time_bound
    return not check.proven, gap
