"""What simulation measures on a line. Times are in the scenario's unit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """A mean over replications, with its 95 % confidence interval."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class StationFlow:
    """`work_time` is a cycle's mean length, without waiting or repairs. The states are shares
    of all time. `over_takt` is the share of cycles whose work outlasts the takt."""

    name: str
    work_time: Estimate
    working: float
    blocked: float
    starved: float
    down: float
    over_takt: float | None = None


@dataclass(frozen=True)
class LineFlow:
    """`cycle_time` is the mean time between finished parts. `parts` is per replication."""

    throughput_per_hour: Estimate
    cycle_time: Estimate
    stations: tuple[StationFlow, ...]
    seed: int
    replications: int
    parts: int
    warm_up_parts: int
    notes: tuple[str, ...] = ()
