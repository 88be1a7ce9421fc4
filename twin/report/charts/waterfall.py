"""From the planned rate to the simulated one: a bar for each step, between marks for totals."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from twin.model.flow import Effect, WaterfallStep
from twin.report.charts.axis import Axis

TITLES: dict[Effect, tuple[str, str]] = {
    "planned": ("Planned", "on your coarse times"),
    "refinement": ("Refinement", "from the plan to the checked worst case"),
    "variation": ("Variation", "from the worst case to the mean cycle"),
    "waiting": ("Blocking and starving", "stations wait for each other"),
    "pacing": ("Pacing", "all wait for the beat"),
    "transfer": ("Transfer", "parts move or cure"),
    "failures": ("Failures", "with the waiting they cause"),
    "scrap": ("Scrap", "work on parts that are lost"),
    "breaks": ("Breaks", "the line stands"),
}


@dataclass(frozen=True)
class Change:
    """A step between two rates. Its `tone` is `unclear` if its interval includes zero."""

    step: WaterfallStep
    before: float
    after: float
    tone: str


def changes(steps: Sequence[WaterfallStep]) -> Iterator[Change]:
    """Without those that change nothing at all."""
    for before, step in pairwise(steps):
        if max(abs(step.size.low), abs(step.size.high)) <= 1e-9 * step.cycle_time:
            continue
        tone = "loss" if step.size.low > 0 else "gain" if step.size.high < 0 else "unclear"
        yield Change(step, before.throughput_per_hour, step.throughput_per_hour, tone)


def is_flat(steps: Sequence[WaterfallStep]) -> bool:
    return all(math.isclose(step.cycle_time, steps[0].cycle_time) for step in steps)


def rate_axis(steps: Sequence[WaterfallStep]) -> Axis:
    """It spans the rates alone, because steps are mostly small beside them."""
    rates = [step.throughput_per_hour for step in steps if math.isfinite(step.throughput_per_hour)]
    margin = max(0.08 * (max(rates) - min(rates)), 0.005 * max(rates))
    return Axis(max(rates) + margin, max(0.0, min(rates) - margin))
