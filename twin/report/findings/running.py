"""The simulated line's figures in words, the same on the page and in the terminal."""

import math
from collections.abc import Iterator

from twin.model.flow import LineFlow, ShiftOutput
from twin.model.units import Unit, format_number
from twin.report.findings.standing import Figure
from twin.report.wording import (
    count,
    duration,
    has_spread,
    interval,
    listing,
    mean,
    percent,
    quantity,
)


def flow_figures(flow: LineFlow, unit: Unit) -> Iterator[Figure]:
    if flow.shift is not None:
        yield from _shift_figures(flow.shift, unit)
    share = max(station.bottleneck for station in flow.stations)
    detail = f"It holds up the line {percent(share)} of the time."
    if len(tied := [s.name for s in flow.stations if math.isclose(s.bottleneck, share)]) > 1:
        detail = f"Each holds up the line {percent(share)} of the time."
    yield Figure("Bottleneck", listing(tied if tied[1:] else [flow.bottleneck], 2), None, detail)
    if flow.pace is not None and flow.overruns is not None:
        detail = f"Of the beats of {quantity(flow.pace, unit)}. Each one holds the whole line."
        yield Figure("Overruns", percent(flow.overruns), None, detail)
    for label, estimate, noun, meaning in (
        ("Work in progress", flow.work_in_progress, "parts", "In stations and buffers"),
        ("Lead time", flow.lead_time, unit, "From the first station to the end"),
    ):
        spread = f" ({interval(estimate)})" if has_spread(estimate) else ""
        yield Figure(label, mean(estimate, noun), None, f"{meaning}{spread}.")


def _shift_figures(shift: ShiftOutput, unit: Unit) -> Iterator[Figure]:
    detail = f"Nine in ten shifts make {shift.percentile_5:,} to {shift.percentile_95:,}."
    if not shift.sd:
        detail = f"Every simulated shift makes {shift.percentile_5:,}."
    yield Figure(
        f"Output in {duration(shift.length, unit)}", mean(shift.output, "parts"), None, detail
    )
    if shift.demand is not None and (chance := shift.chance) is not None:
        detail = f"Of {count(shift.shifts, 'simulated shift')}"
        if has_spread(chance):
            detail += f" ({percent(chance.low)} to {percent(chance.high)})"
        label = f"Chance of making {format_number(shift.demand)}"
        yield Figure(label, percent(chance.mean), None, f"{detail}.")
