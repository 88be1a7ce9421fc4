"""What simulation measures on a line. Times are in the scenario's unit."""

from dataclasses import dataclass
from typing import Literal

Effect = Literal[
    "planned",
    "refinement",
    "variation",
    "waiting",
    "pacing",
    "transfer",
    "failures",
    "scrap",
    "breaks",
]


@dataclass(frozen=True)
class Estimate:
    """A mean over replications, with its 95 % confidence interval."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class ProductWork:
    """The mean length of one product's cycles at a station. None if it had none."""

    name: str
    work_time: Estimate | None


@dataclass(frozen=True)
class ProductOutput:
    """`share` is that of the good parts that were counted."""

    name: str
    share: float
    throughput_per_hour: Estimate


@dataclass(frozen=True)
class StationFlow:
    """`work_time` is a cycle's mean length. `time_per_part` adds the station's own repairs and
    scrap, but no waiting, and is divided among its `copies`. The six states are shares of all
    time, as means over the copies.

    `bottleneck` is the share of the time in which it holds up the line. `buffer_level` is the
    mean number of parts in the buffer after it. `failures` counts over all replications.
    `over_takt` is the share of cycles whose work outlasts the takt, times the copies.
    """

    name: str
    work_time: Estimate
    time_per_part: Estimate
    working: float
    changeover: float
    blocked: float
    starved: float
    down: float
    on_break: float
    bottleneck: float
    buffer_level: float
    scrap: float
    failures: int
    over_takt: float | None = None
    copies: int = 1
    products: tuple[ProductWork, ...] | None = None


@dataclass(frozen=True)
class ShiftOutput:
    """Good parts in a shift. The percentiles are those of the `shifts` that were counted, and
    `chance` is the share of them that made the `demand`."""

    length: float
    shifts: int
    output: Estimate
    sd: float
    percentile_5: int
    percentile_95: int
    demand: float | None = None
    chance: Estimate | None = None


@dataclass(frozen=True)
class WaterfallStep:
    """The line with this effect and all earlier ones. `size` is the time per part that it adds."""

    effect: Effect
    cycle_time: float
    throughput_per_hour: float
    size: Estimate


@dataclass(frozen=True)
class LineFlow:
    """`cycle_time` is the mean time between good parts; `running_cycle_time` leaves the breaks
    out, as a takt does. `parts` is per replication, and `throughputs` has each one's rate.

    A paced line moves on every `pace`; `overruns` is the share of beats that work prolongs.
    `rare_failures` names stations that failed so seldom that the intervals may be too narrow.
    """

    throughput_per_hour: Estimate
    cycle_time: Estimate
    running_cycle_time: Estimate
    work_in_progress: Estimate
    lead_time: Estimate
    bottleneck: str
    stations: tuple[StationFlow, ...]
    seed: int
    replications: int
    parts: int
    warm_up_parts: int
    throughputs: tuple[float, ...]
    shift: ShiftOutput | None = None
    pace: float | None = None
    overruns: float | None = None
    waterfall: tuple[WaterfallStep, ...] | None = None
    rare_failures: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    products: tuple[ProductOutput, ...] | None = None
