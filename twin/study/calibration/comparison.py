"""The log against the line as modelled: what differs clearly, and by enough to matter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from scipy.special import bdtrc

from twin.model.calibration import Finding
from twin.model.logs import PlantLog
from twin.study.calibration.modelled import ModelledLine, ModelledTime
from twin.study.calibration.own_times import FEWEST, OwnTimes, own_times
from twin.study.calibration.pauses import pauses_and_stops
from twin.study.calibration.rates import Rates
from twin.study.calibration.statistics import SIGNIFICANCE, Measured, holm, skewed_p_value


@dataclass(frozen=True)
class StationComparison:
    """`p_value` allows for the number of stations. It is None where the log says too little."""

    name: str
    own: OwnTimes
    model: ModelledTime
    finding: Finding
    p_value: float | None
    worst_time: float | None
    beyond_worst: int | None

    @property
    def ratio(self) -> float:
        return self.own.mean / self.model.mean

    @property
    def clear(self) -> bool:
        return self.p_value is not None and self.p_value <= SIGNIFICANCE

    @property
    def differs(self) -> bool:
        return self.finding in ("slower", "faster")

    @property
    def breaks_guarantee(self) -> bool:
        return self.more_than_repairs(self.beyond_worst or 0)

    def more_than_repairs(self, long_cycles: int) -> bool:
        """A guarantee leaves failures aside, so it takes more long cycles than they explain."""
        if not long_cycles:
            return False
        chance = bdtrc(long_cycles - 1, self.own.count, self.model.repaired)
        return bool(chance < SIGNIFICANCE / 20)


class Comparison:
    """`threshold` is the share by which a difference matters."""

    def __init__(
        self, log: PlantLog, model: ModelledLine, threshold: float, pause: float | None = None
    ) -> None:
        self.log, self.model, self.threshold = log, model, threshold
        self.pauses, self.stops = pauses_and_stops(log, model, pause)
        self.rates = Rates(log, model, self.pauses)
        self.output = self.rates.output
        positions = range(len(model.stations))
        self.utilisations = [self.rates.utilisation(position) for position in positions]
        self.stays = [self.rates.stay(position) for position in positions]
        self.stations = [self._station(position) for position in positions]
        tested = {
            i: each.p_value for i, each in enumerate(self.stations) if each.p_value is not None
        }
        for position, p_value in zip(tested, holm(list(tested.values())), strict=True):
            adjusted = replace(self.stations[position], p_value=p_value)
            self.stations[position] = replace(adjusted, finding=self._finding(adjusted))

    def _station(self, position: int) -> StationComparison:
        name, time = self.model.stations[position].name, self.model.times[position]
        own = own_times(self.log, self.model, position, self.pauses, self.stops)
        worst = self.model.worst_time(position)
        beyond = None if worst is None else own.beyond(worst, self.log.resolution)
        finding: Finding = "unclear"
        too_few = len(own.lengths) < FEWEST
        if too_few and self.stays[position] is None:
            finding = "too few" if self.log.visits[name] else "no rows"
        elif too_few or own.hidden:
            finding, beyond = "hidden", None
        elif not (time.mean > 0 and own.mean > 0):
            finding = "no work"
        p_value = _p_value(own, time, self.log.resolution) if finding == "unclear" else None
        return StationComparison(name, own, time, finding, p_value, worst, beyond)

    def _finding(self, station: StationComparison) -> Finding:
        if station.clear and abs(station.ratio - 1) >= self.threshold:
            return "slower" if station.ratio > 1 else "faster"
        observed, modelled = station.own.measured.estimate, station.model.mean
        furthest = max(abs(end / modelled - 1) for end in (observed.low, observed.high))
        return "agrees" if furthest < self.threshold else "unclear"

    @property
    def output_differs(self) -> bool:
        return self.output is not None and self._differs(self.output, self.model.output, 1)

    def shifted_utilisations(self) -> Iterator[tuple[str, float, float]]:
        """Names, with the observed and the modelled share."""
        for position, observed in enumerate(self.utilisations):
            modelled = self.model.utilisation(position, self.log.kind)
            large = observed is not None and abs(observed.mean - modelled) >= self.threshold
            if observed and large and self._differs(observed, modelled, len(self.stations)):
                yield self.stations[position].name, observed.mean, modelled

    def shifted_stays(self) -> Iterator[tuple[str, float, float]]:
        """Likewise for the time in a station, where its own processing is not shown to differ."""
        for position, observed in enumerate(self.stays):
            station, modelled = self.stations[position], self.model.mean_stay(position)
            if (
                observed
                and not station.differs
                and self._differs(observed, modelled, len(self.stations))
            ):
                yield station.name, observed.mean, modelled

    def outlasting(self, model: ModelledLine) -> list[str]:
        """The stations at which the log refutes that line's guarantee."""
        return [
            station.name
            for position, station in enumerate(self.stations)
            if station.finding != "hidden"
            and (worst := model.worst_time(position)) is not None
            and station.more_than_repairs(station.own.beyond(worst, self.log.resolution))
        ]

    def falls_short_of(self, model: ModelledLine, takt: float) -> bool:
        """Whether the plant clearly makes less than both the takt and that line."""
        return (
            self.output is not None
            and self.output.estimate.high < min(model.hour / takt, model.output)
            and self._is_clear(self.output, model.output, 1)
        )

    def reproduced_by(self, model: ModelledLine) -> bool | None:
        if self.output is None:
            return None
        return self.output.estimate.low <= model.output <= self.output.estimate.high

    def _differs(self, observed: Measured, modelled: float, tests: int) -> bool:
        large = abs(observed.mean - modelled) >= self.threshold * modelled
        return large and self._is_clear(observed, modelled, tests)

    def _is_clear(self, observed: Measured, modelled: float, tests: int) -> bool:
        return observed.p_value(modelled, self.model.output_error) * tests <= SIGNIFICANCE / 2


def _p_value(own: OwnTimes, model: ModelledTime, resolution: float) -> float:
    """The difference must be clear on the log's spread, and on the model's spread and skew.

    The first guards a model with fixed times. The second guards a log that happens to hold fewer
    long cycles or repairs than usual, and so seems both faster and steadier.
    """
    rounding = resolution**2 / 6 / own.worth
    error = math.sqrt(model.variance / own.worth + rounding + (model.error * model.mean) ** 2)
    skewness = model.third_moment / own.worth**2 / error**3
    on_the_model = skewed_p_value((own.mean - model.mean) / error, skewness)
    return max(on_the_model, own.measured.p_value(model.mean, model.error))
