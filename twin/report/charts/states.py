"""How each simulated station spends its time, as one bar of shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from twin.model.flow import StationFlow

# The fields of `StationFlow` that are states, in the order drawn.
MEANINGS = {
    "working": "working",
    "blocked": "blocked: no room for the finished part",
    "starved": "starved: no part to work on",
    "down": "down for repair",
}


@dataclass(frozen=True)
class Segment:
    """`left` and `width` are percentages."""

    state: str
    share: float
    left: float
    width: float


def layout(flow: StationFlow) -> list[Segment]:
    shares = [max(0.0, getattr(flow, state)) for state in MEANINGS]
    return [
        Segment(state, share, 100 * (end - share), 100 * share)
        for state, share, end in zip(MEANINGS, shares, accumulate(shares), strict=True)
    ]


def busiest(flows: Sequence[StationFlow], limit: int) -> list[StationFlow]:
    return sorted(flows, key=lambda flow: -(flow.working + flow.down))[:limit]
