"""Where the running line is slower than phase 2's times, why, and what helps."""

import math
from collections.abc import Callable, Iterator
from dataclasses import astuple

from twin.model.flow import Effect, Estimate, LineFlow, StationFlow, WaterfallStep
from twin.model.outcomes import CheckedLine
from twin.model.results import Discrepancy
from twin.model.stations import Station
from twin.model.units import Unit, format_number, format_time
from twin.study.cross_validation import off_sequence
from twin.study.waterfall import is_clear, running_losses

CAUSES: dict[Effect, str] = {
    "variation": "varying times",
    "waiting": "blocking and starving",
    "pacing": "pacing",
    "transfer": "transfer times",
    "failures": "failures",
    "scrap": "scrap",
}

_CAUTION = 3
"""Half-widths by which a mean must exceed its checked time: among many, some exceed one by luck."""


def cause_of(effect: Effect, flow: LineFlow) -> str:
    """What a step of the line's waterfall stands for."""
    mixed = flow.products is not None and effect in ("variation", "waiting", "pacing")
    return CAUSES[effect] + (" under the product mix" if mixed else "")


def loss_discrepancies(line: CheckedLine, flow: LineFlow, unit: Unit) -> Iterator[Discrepancy]:
    losses = _Losses(line, flow, unit)
    for step in running_losses(flow):
        if is_clear(step.size, flow.cycle_time.mean):
            yield losses.of_line(step)
    for (station, check), simulated in zip(line.pairs, flow.stations, strict=True):
        yield from losses.of_station(station, float(check.pace(station) or 0), simulated)


def _percent(share: float) -> str:
    return f"{format_number(100 * share, 2 if share < 0.1 else 3)} %"


class _Losses:
    def __init__(self, line: CheckedLine, flow: LineFlow, unit: Unit) -> None:
        self.line, self.flow, self.unit = line, flow, unit
        self.bottleneck = self._most(lambda station: station.bottleneck)

    def _time(self, value: float, digits: int = 3) -> str:
        return format_time(value, self.unit, digits)

    def _most(self, measure: Callable[[StationFlow], float]) -> StationFlow:
        return max(self.flow.stations, key=measure)

    def of_line(self, step: WaterfallStep) -> Discrepancy:
        detail, remedy = {
            "variation": self._variation,
            "waiting": self._waiting,
            "pacing": self._pacing,
            "transfer": self._transfer,
            "failures": self._failures,
            "scrap": self._scrap,
        }[step.effect]()
        size = step.size.mean
        cause = cause_of(step.effect, self.flow)
        message = f"The line loses {self._time(size)} a part to {cause}. {detail}"
        return Discrepancy("loss", None, message, size, remedy)

    def _variation(self) -> tuple[str, str | None]:
        slowest = self._most(lambda station: station.work_time.mean / station.copies)
        return (
            f"The cycles of {slowest.name} average {self._time(slowest.work_time.mean, 4)}, "
            + (
                "more than was checked: in the given sequence, and with"
                if slowest.name in off_sequence(self.line.stations)
                else "more than was checked with"
            )
            + " unbounded times at their means.",
            f"Make the times at {slowest.name} steadier, or move work away from it.",
        )

    def _waiting(self) -> tuple[str, str | None]:
        limit = self.bottleneck
        when, other = "times vary", "make the task times steadier"
        if self.flow.products is not None:
            when, other = "products differ or times vary", "even out the products' times"
        shares = {"blocked": limit.blocked, "starved": limit.starved}
        waits = " and ".join(f"{state} {_percent(s)}" for state, s in shares.items() if s)
        even = f": even the bottleneck, {limit.name}, is {waits} of the time" if waits else ""
        return (
            f"When {when}, stations wait for each other{even}.",
            f"Add buffer places {self._side()}, or {other}.",
        )

    def _side(self) -> str:
        limit = self.bottleneck
        return f"{'after' if limit.blocked > limit.starved else 'before'} {limit.name}"

    def _pacing(self) -> tuple[str, str | None]:
        pace = self._time(self.flow.pace or 0, 4)
        if not self.flow.overruns:
            return f"No station overruns the beat of {pace}, but each waits for it.", None
        return (
            f"Every station waits for the beat of {pace}, and in {_percent(self.flow.overruns)} "
            "of the beats an overrun holds the whole line.",
            f"Move work away from {self.bottleneck.name}, or make its times steadier.",
        )

    def _transfer(self) -> tuple[str, str | None]:
        stations = self.line.stations
        if self.flow.pace is not None:
            longest = max(stations[:-1], key=lambda station: station.transfer_after)
            return (
                f"The move takes {self._time(float(longest.transfer_after))} of every beat.",
                f"Shorten the transfer after {longest.name}.",
            )
        tightest, _ = max(
            (
                (station, following)
                for station, following in zip(stations, self.flow.stations[1:], strict=False)
                if station.transfer_after
            ),
            key=lambda link: (
                (link[0].transfer_after + link[1].work_time.mean)
                / (link[0].buffer_after + link[1].copies)
            ),
        )
        return (
            f"The tightest is the {self._time(float(tightest.transfer_after))} after "
            f"{tightest.name}, where the buffer holds {tightest.buffer_after}.",
            f"Add buffer places after {tightest.name}, so that more parts can be under way.",
        )

    def _failures(self) -> tuple[str, str | None]:
        # A stop that buffers absorb never makes its station the bottleneck.
        worst = self._most(lambda station: min(station.down, station.bottleneck))
        remedy = f"Shorten the repairs at {worst.name}, or make them rarer."
        detail = f"Those at {worst.name} weigh most: it is down {_percent(worst.down)} of the time."
        if self.flow.pace is None and self.bottleneck.blocked + self.bottleneck.starved > 0.005:
            remedy += f" Buffer places {self._side()} keep it working while others are down."
        return detail, remedy

    def _scrap(self) -> tuple[str, str | None]:
        stations = self.line.stations
        onward = stations[self.flow.stations.index(self.bottleneck) :]
        costly = [station for station in onward if station.scrap]
        remedy = f"Cut the scrap, first at {max(costly or stations, key=lambda s: s.scrap).name}"
        if costly:
            remedy += ", where each scrapped part has used up the bottleneck's time"
        good = math.prod(1 - station.scrap for station in self.flow.stations)
        return f"Of the parts started, {_percent(good)} are good.", f"{remedy}."

    def of_station(
        self, station: Station, checked: float, flow: StationFlow
    ) -> Iterator[Discrepancy]:
        """What it loses by itself, which no buffer wins back."""
        own = flow.time_per_part
        work = Estimate(*(time / flow.copies for time in astuple(flow.work_time)))
        size = Estimate(own.mean - checked, own.low - checked, own.high - checked)
        per_cycle = own.mean * (1 - flow.scrap)
        varies = work.mean - checked > _CAUTION * (work.high - work.mean) + 1e-9 * checked
        parts: dict[Effect, float] = {
            "variation": work.mean - checked if varies else 0,
            "failures": per_cycle - work.mean if flow.down else 0,
            "scrap": own.mean - per_cycle,
        }
        causes = sorted(filter(parts.get, parts), key=lambda cause: -parts[cause])
        if not causes or not is_clear(size, self.flow.cycle_time.mean):
            return
        message = (
            f"By itself it needs {self._time(own.mean, 4)} for a good part, against a checked "
            f"{self._time(checked, 4)}: "
            + " and ".join(f"{self._time(parts[cause])} for {CAUSES[cause]}" for cause in causes)
        )
        if own.high <= float(self.line.pace or 0):
            message += ". That is still within the line's checked cycle time."
            yield Discrepancy("loss", station.name, message, size.mean)
        else:
            remedy = "No buffer wins this time back: remove the cause, or move work elsewhere."
            yield Discrepancy("loss", station.name, f"{message}.", size.mean, remedy)
