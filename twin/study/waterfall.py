"""The waterfall in full: the two phases' steps, then those that simulation measures."""

from dataclasses import replace
from fractions import Fraction

from twin.model.flow import Effect, Estimate, LineFlow, WaterfallStep
from twin.model.units import SECONDS, Unit

_SMALLEST_LOSS = 0.002
"""As a share of the cycle time. Below it, a loss is not worth an engineer's attention."""


def from_the_plan(flow: LineFlow, planned: Fraction, checked: Fraction, unit: Unit) -> LineFlow:
    def step(effect: Effect, cycle: Fraction, size: Fraction) -> WaterfallStep:
        rate = float(SECONDS["h"] / SECONDS[unit] / cycle) if cycle else float("inf")
        return WaterfallStep(effect, float(cycle), rate, Estimate(*[float(size)] * 3))

    if flow.waterfall is None:
        return flow
    phases = step("planned", planned, planned), step("refinement", checked, checked - planned)
    return replace(flow, waterfall=(*phases, *flow.waterfall))


def running_losses(flow: LineFlow) -> list[WaterfallStep]:
    """The steps that slow the running line against its checked time, the largest first."""
    steps = [
        step
        for step in flow.waterfall or ()
        if step.effect not in ("planned", "refinement", "breaks") and step.size.mean > 0
    ]
    return sorted(steps, key=lambda step: -step.size.mean)


def is_clear(size: Estimate, cycle_time: float) -> bool:
    """Neither noise nor a trifle."""
    return size.low > 0 and size.mean >= _SMALLEST_LOSS * cycle_time
