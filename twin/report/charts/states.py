"""How each simulated station spends its time, as one bar of shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from twin.model.flow import ShiftOutput, StationFlow
from twin.model.results import Result
from twin.report.charts.axis import Axis

# The fields of `StationFlow` that are states, in the order drawn, with title and legend.
STATES = {
    "working": ("Working", "working"),
    "changeover": ("Changeover", "changing over"),
    "blocked": ("Blocked", "blocked: the finished part cannot leave"),
    "starved": ("Starved", "starved: no part to work on"),
    "down": ("Down", "down for repair"),
    "on_break": ("Break", "on a break"),
}


@dataclass(frozen=True)
class Segment:
    """`left` and `width` are percentages."""

    state: str
    title: str
    share: float
    left: float
    width: float


def occurring(flows: Sequence[StationFlow]) -> list[str]:
    """Waiting is worth a column even where there is none."""
    always = ("working", "blocked", "starved")
    return [s for s in STATES if s in always or any(getattr(flow, s) > 0 for flow in flows)]


def layout(flow: StationFlow, states: Sequence[str]) -> list[Segment]:
    shares = [max(0.0, getattr(flow, state)) for state in states]
    return [
        Segment(state, STATES[state][0], share, 100 * (end - share), 100 * share)
        for state, share, end in zip(states, shares, accumulate(shares), strict=True)
    ]


def busiest(flows: Sequence[StationFlow], limit: int) -> list[StationFlow]:
    return sorted(flows, key=lambda flow: (-flow.bottleneck, flow.blocked + flow.starved))[:limit]


def shift_axis(shift: ShiftOutput) -> Axis:
    mean = shift.output.mean
    counts = (shift.percentile_5, shift.percentile_95, mean, shift.demand or mean)
    margin = max(2.0, 0.15 * (max(counts) - min(counts)))
    return Axis(max(counts) + margin, max(0.0, min(counts) - margin))


def buffer_sizes(result: Result) -> dict[str, int]:
    """Of the buffers in use, by the station before them."""
    if result.simulation is None or result.simulation.pace is not None:
        return {}
    return {s.name: s.buffer_after for s in (result.stations or ())[:-1] if s.buffer_after}
