"""How the twin fits a plant's log, before and after calibration. Fields are keys of the JSON."""

from dataclasses import dataclass
from typing import Literal

from twin.model.flow import Estimate
from twin.model.logs import Dropped, LogKind

Finding = Literal[
    "slower", "faster", "agrees", "unclear", "too few", "hidden", "no rows", "no work"
]


@dataclass(frozen=True)
class Change:
    """The station's times are multiplied by `factor`. With a `spread`, they become gamma times
    whose sum has that standard deviation as a share of its mean."""

    station: str
    factor: float
    reason: str
    spread: float | None = None


@dataclass(frozen=True)
class Fit:
    """One quantity in the log, in the scenario as given, and in the calibrated one.

    The 95 % intervals of the last two reach no further than `margin`, where it is known.
    """

    observed: Estimate | None
    before: float
    after: float
    margin: float | None = None


@dataclass(frozen=True)
class StationFit:
    """`time` is its own mean time for a part, with repairs and without blocking. `busy_time` sums
    the visits as logged, and `utilisation` is their share of the running time. `stay` is the
    mean time from entry to exit, in a log of those.

    `p_value` allows for the number of stations. `beyond_worst` counts the cycles that outlasted
    the guaranteed `worst_time` of the scenario as given.
    """

    name: str
    finding: Finding
    visits: int
    busy_time: float
    time: Fit
    utilisation: Fit
    stay: Fit | None = None
    sd: float | None = None
    p_value: float | None = None
    worst_time: float | None = None
    beyond_worst: int | None = None


@dataclass(frozen=True)
class LogSummary:
    """`running_time` lasts from the first start to the last end, less the `paused_time`.

    A `warning` is a sign that the log was misread.
    """

    file: str
    kind: LogKind
    rows: int
    rows_used: int
    dropped: tuple[Dropped, ...]
    unknown_stations: tuple[str, ...]
    running_time: float
    pauses: int
    paused_time: float
    warning: str | None = None


@dataclass(frozen=True)
class Calibration:
    """Output is per hour of running time. `reproduces_output` says whether the calibrated line's
    lies within the log's interval. `scenario` is the path of the calibrated copy."""

    log: LogSummary
    threshold: float
    stations: tuple[StationFit, ...]
    throughput_per_hour: Fit
    reproduces_output: bool | None
    changes: tuple[Change, ...]
    scenario: str | None = None

    @property
    def compared(self) -> bool:
        """Whether the log says enough of any station."""
        return any(station.p_value is not None for station in self.stations)

    @property
    def calibrated(self) -> bool:
        """Whether every station that differs was also changed, and the result simulated."""
        return self.compared and bool(self.changes or not self.differing)

    @property
    def differing(self) -> list[StationFit]:
        return [station for station in self.stations if station.finding in ("slower", "faster")]
