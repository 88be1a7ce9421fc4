"""The changes that bring the twin to the log: no more of them than its output calls for."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from twin.model.calibration import Change
from twin.model.errors import LimitError
from twin.model.stations import Station
from twin.model.times import Fixed
from twin.model.units import format_number, format_time
from twin.study.calibration.comparison import Comparison, StationComparison
from twin.study.calibration.modelled import ModelledLine

_LEAST_SPREAD = 0.01
_OTHER_SPREAD, _CHANCE_SPREAD = 0.2, 4
"""A stated spread is replaced if the logarithm of its ratio to the log's exceeds the first, and
the second over the root of the number of visits."""
_CLOSER = 0.8
"""Further changes are kept only if they leave less than this share of the gap in output."""
_CLOSE_ENOUGH = 0.002
_DIGITS = 5


class Fitted(NamedTuple):
    """Where time ran out first, it is not `finished`, and holds the line as given."""

    changes: tuple[Change, ...]
    model: ModelledLine
    finished: bool = True


class Fitter:
    """`build` gives the line that some changes make of the scenario."""

    def __init__(
        self, comparison: Comparison, build: Callable[[Sequence[Change]], ModelledLine]
    ) -> None:
        self._comparison, self._build = comparison, build
        self._unit = comparison.model.scenario.unit
        self._tried: dict[tuple[Change, ...], Fitted] = {(): Fitted((), comparison.model)}

    def fit(self) -> Fitted:
        """The stations that differ; then spread, then small differences, while output is off."""
        best, output = Fitted((), self._comparison.model, finished=False), self._comparison.output
        with suppress(LimitError):
            best = self._attempt(spread=False, small=False)
            for spread, small in ((True, False), (False, True), (True, True)):
                if output is None or self._comparison.reproduced_by(best.model):
                    break
                other = self._attempt(spread, small)
                gap, former = (abs(each.model.output - output.mean) for each in (other, best))
                if gap < _CLOSER * former or self._comparison.reproduced_by(other.model):
                    best = other
        return best

    def _attempt(self, spread: bool, small: bool) -> Fitted:
        pairs = zip(self._comparison.stations, self._comparison.model.stations, strict=True)
        changes = tuple(filter(None, (self._change(*pair, spread, small) for pair in pairs)))
        if changes not in self._tried:
            model = self._build(changes)
            corrected = tuple(self._corrected(change, model) for change in changes)
            model = model if corrected == changes else self._build(corrected)
            self._tried[changes] = Fitted(corrected, model)
        return self._tried[changes]

    def _change(
        self, compared: StationComparison, station: Station, spread: bool, small: bool
    ) -> Change | None:
        if compared.p_value is None:
            return None
        factor, reasons = 1.0, []
        if compared.differs or (small and compared.clear):
            factor = _rounded(compared.ratio)
            observed, modelled = map(self._time, (compared.own.mean, compared.model.mean))
            reasons.append(
                f"It takes {observed} a part in the log, and took {modelled} in the model."
            )
            if not compared.differs:
                reasons.append("That is a small difference, but it matters for the output.")
        share = self._unmodelled_spread(compared, station) if spread else None
        if share is not None:
            reasons.append(
                "Its times vary otherwise in the log than in the model, and the output shows it."
            )
        return Change(station.name, factor, " ".join(reasons), share) if reasons else None

    def _unmodelled_spread(self, compared: StationComparison, station: Station) -> float | None:
        """As a share of the mean, less what modes, products and the stamps' rounding explain."""
        own, model = compared.own, compared.model
        observed = own.robust_sd if station.failures else own.sd
        modelled = max(0.0, model.variance - model.repair_variance) * compared.ratio**2
        fixed = all(isinstance(time, Fixed) for time in station.times)
        explained = modelled if fixed else _variance_of_mix(station) * compared.ratio**2
        variance = observed**2 - explained - self._comparison.log.resolution**2 / 4
        share = round(math.sqrt(max(0.0, variance)) / own.mean, 3)
        if fixed:
            return share if share >= _LEAST_SPREAD else None
        chance = _CHANCE_SPREAD / math.sqrt(own.exact.sum())
        leeway = math.exp(max(_OTHER_SPREAD * (2 if station.failures else 1), chance))
        if observed / leeway <= math.sqrt(modelled) <= observed * leeway:
            return None
        return max(share, _LEAST_SPREAD)

    def _corrected(self, change: Change, model: ModelledLine) -> Change:
        """Where operations overlap, spread lengthens the mean cycle, which must not count twice."""
        position = [station.name for station in model.stations].index(change.station)
        wanted = self._comparison.model.mean_time(position) * change.factor
        excess = model.mean_time(position) / wanted
        simulated = model.work_times[position]
        noise = simulated.high / simulated.mean - 1
        if change.spread is None or excess - 1 < _CLOSE_ENOUGH + 2 * noise:
            return change
        return replace(change, factor=_rounded(change.factor / excess))

    def _time(self, value: float) -> str:
        return format_time(value, self._unit, 4)


def _variance_of_mix(station: Station) -> float:
    if station.mix is None:
        return 0.0
    products = range(len(station.mix.products))
    times = [station.for_product(product).coarse_time for product in products]
    mean = station.mix.mean(times)
    return float(station.mix.mean([(time - mean) ** 2 for time in times]))


def _rounded(factor: float) -> float:
    return float(format_number(factor, _DIGITS))
