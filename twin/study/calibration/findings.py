"""The differences between plant and twin, and the limits of the log, in words."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from twin.model.calibration import Finding
from twin.model.results import Discrepancy
from twin.model.units import format_number, format_time
from twin.study.calibration.comparison import Comparison, StationComparison
from twin.study.calibration.fitting import Fitted
from twin.study.calibration.own_times import FEWEST, holds_a_queue
from twin.study.wording import first_few

_MOST_NAMES = 6
_ANOTHER_UNIT = 10
_LIMITS: dict[Finding, str] = {
    "too few": "There are too few observations to judge {}: a station needs "
    f"{FEWEST} usable visits, and far more if its times vary.",
    "unclear": "The log has too few observations to tell whether the time of {} is off by enough "
    "to matter.",
    "hidden": "Waiting hides the own processing time of {}, which therefore cannot be judged. "
    "A log of the start and end of processing would show it.",
    "no work": "The work at {} takes no time in the scenario or in the log, so there is nothing to "
    "scale.",
}
_UTILISATION = (
    "Utilisation in the plant differs from the model's: {}. Every station's follows the pace of "
    "the whole line, so this blames none of them."
)
_STAYS = (
    "The time from entry to exit differs from the model's: {}. It includes blocking, so the cause "
    "may lie further down the line."
)


def warning(comparison: Comparison) -> str | None:
    ratios = [each.ratio for each in comparison.stations if each.p_value is not None]
    if ratios and all(max(ratio, 1 / ratio) > _ANOTHER_UNIT for ratio in ratios):
        return "All times are so far off that the log may be in another unit: give --log-unit."
    return comparison.log.warning


class Findings:
    def __init__(self, comparison: Comparison, fitted: Fitted) -> None:
        self._comparison, self._fitted = comparison, fitted
        self._unit = comparison.model.scenario.unit
        self._differing = [station for station in comparison.stations if station.differs]

    def discrepancies(self) -> Iterator[Discrepancy]:
        yield from map(self._of_station, self._differing)
        yield from self._of_output()
        yield from _of_shifts(_UTILISATION, self._comparison.shifted_utilisations(), _percent)
        yield from _of_shifts(_STAYS, self._comparison.shifted_stays(), self._time)
        yield from self._of_guarantees()

    def notes(self) -> Iterator[str]:
        comparison = self._comparison
        for finding, text in _LIMITS.items():
            if names := [each.name for each in comparison.stations if each.finding == finding]:
                yield text.format(listing(names))
        stations, visits = comparison.model.stations, comparison.log.visits
        if names := [s.name for s in stations if holds_a_queue(visits[s.name], s.copies)]:
            yield (
                f"More parts are often at {listing(names)} than can be worked on. The log may "
                "include a queue, or the scenario may lack `copies`."
            )
        yield from self._notes_on_stops()
        yield from self._notes_on_output()

    def _notes_on_stops(self) -> Iterator[str]:
        if stopped := [
            f"{len(own.stops)} at {station.name} (up to {self._time(own.stops[-1])})"
            for station in self._comparison.stations
            if len((own := station.own).stops)
        ]:
            yield (
                "A few visits are far longer than all others, and are left out of their station's "
                f"time: {listing(stopped)}. If they are breakdowns, model them as `failures`."
            )
        if len(stops := self._comparison.stops.lengths):
            yield (
                f"Long silences that may be breakdowns count as lost time: {len(stops):,}, of "
                f"{self._time(stops.min())} or more. If they are breaks, give a shorter --pause."
            )

    def _notes_on_output(self) -> Iterator[str]:
        rates, stations = self._comparison.rates, self._comparison.stations
        name = stations[rates.last].name
        if self._comparison.output is None:
            yield f"Too few parts passed {name} to measure the line's output."
            return
        if rates.last + 1 < len(stations):
            yield f"The output is measured at {name}, the last station with rows."
        visits = self._comparison.log.visits[name]
        if again := len(visits) - len({visit.part for visit in visits}):
            yield (
                f"{again:,} of the {len(visits):,} visits to {name} are by a part that was there "
                "before. Each counts as a part made, which is right for carriers, not for rework."
            )
        if (recorded := rates.recorded(rates.last)) < 1:
            yield (
                f"{_percent(1 - recorded)} of the parts have no usable row at {name}. The log has "
                "holes, so they count as made and not as scrap."
            )

    def _of_station(self, station: StationComparison) -> Discrepancy:
        observed, modelled = station.own.measured.estimate, station.model.mean
        repairs = ", with repairs" if station.model.repaired else ""
        longer = "longer" if station.finding == "slower" else "less"
        message = (
            f"{station.name} takes {self._time(observed.mean)} a part "
            f"({format_number(observed.low, 4)} to {self._time(observed.high)}, from "
            f"{len(station.own.lengths):,} visits), {_percent(abs(station.ratio - 1))} {longer} "
            f"than the modelled {self._time(modelled)}{repairs}."
        )
        if station.breaks_guarantee:
            message += f" Cycles outlasted its guaranteed worst case: {self._overruns(station)}."
        remedy = "Time the tasks again. Restore the standard, or plan with the calibrated scenario."
        if station.finding == "faster":
            remedy = "Check that all the work is done and logged, then update the times."
        if self._comparison.model.scenario.mix:
            remedy = f"Check that the log has the modelled mix of products, or give --mix. {remedy}"
        return Discrepancy("plant", station.name, message, observed.mean - modelled, remedy)

    def _of_output(self) -> Iterator[Discrepancy]:
        comparison, before = self._comparison, self._comparison.model
        if comparison.output is None or not comparison.output_differs:
            return
        observed = comparison.output.estimate
        message = (
            f"The plant makes {format_number(observed.mean, 4)} parts/h while it runs "
            f"({format_number(observed.low, 4)} to {format_number(observed.high, 4)}), and the "
            f"model {format_number(before.output, 4)}. "
        )
        remedy = None
        if comparison.reproduced_by(self._fitted.model):
            message += "The calibrated station times explain that."
        else:
            after = format_number(self._fitted.model.output, 4)
            message += f"The station times do not explain it all: with them it makes {after}."
            remedy = "Check the model's buffers, transfers, failures and scrap, and the supply."
        size = before.hour / observed.mean - before.hour / before.output
        yield Discrepancy("plant", None, message, size, remedy)

    def _of_guarantees(self) -> Iterator[Discrepancy]:
        """A few long cycles do not make a station slow, so they are listed for the line."""
        overrun = [
            f"at {station.name} {self._overruns(station)}"
            for station in self._comparison.stations
            if station.breaks_guarantee and not station.differs
        ]
        if overrun:
            message = f"Cycles outlasted the guaranteed worst case: {listing(overrun)}."
            remedy = "Widen the ranges of the times, or add failures: the guarantee rests on them."
            yield Discrepancy("plant", None, message, remedy=remedy)

    def _overruns(self, station: StationComparison) -> str:
        longest = self._time(station.own.cycles[-1])
        return (
            f"{station.beyond_worst:,} of {station.own.count:,} over "
            f"{self._time(station.worst_time or 0)} (up to {longest})"
        )

    def _time(self, value: float) -> str:
        return format_time(value, self._unit, 4)


def _of_shifts(
    message: str, shifts: Iterable[tuple[str, float, float]], say: Callable[[float], str]
) -> Iterator[Discrepancy]:
    if shifted := [f"{name} {say(seen)} against {say(model)}" for name, seen, model in shifts]:
        yield Discrepancy("plant", None, message.format(listing(shifted)))


def _percent(share: float) -> str:
    return f"{format_number(100 * share, 3)} %"


def listing(items: Sequence[str]) -> str:
    return first_few(items, _MOST_NAMES)
