"""What a command returns. It holds all that a report shows, with times in `Result.unit`.

Fields are the keys of the JSON. A part that a command did not compute is None.
"""

from dataclasses import dataclass
from typing import Literal

from twin.model.calibration import Calibration
from twin.model.flow import Estimate, LineFlow
from twin.model.outcomes import Transformation
from twin.model.provenance import Provenance
from twin.model.stations import Execution, Planner
from twin.model.tasks import Category
from twin.model.units import Unit

Verdict = Literal["meets", "misses", "undecided"]
Outcome = Literal["confirmed", "reduced", "exceeded", "undecided"]
DiscrepancyKind = Literal["estimate", "loss", "contradiction", "plant"]


@dataclass(frozen=True)
class TargetResult:
    """`cycle_time` is the takt, also where it follows from a demand."""

    cycle_time: float | None = None
    stations: int | None = None
    demand: float | None = None
    available_time: float | None = None


@dataclass(frozen=True)
class TaskResult:
    """`time` is the user's own coarse estimate."""

    id: str
    name: str
    time: float
    after: tuple[str, ...]
    category: Category | None = None
    product_times: tuple[float, ...] | None = None
    tools: tuple[str, ...] | None = None


@dataclass(frozen=True)
class MixResult:
    products: tuple[str, ...]
    shares: tuple[float, ...]
    basis: Literal["mean", "peak"]
    sequence: str


@dataclass(frozen=True)
class Bar:
    """One operation of a Gantt chart. Its changeover, if any, comes first within it."""

    task: str
    operation: str
    machine: str
    unit: int
    start: float
    changeover: float
    end: float


@dataclass(frozen=True)
class ProductTimes:
    """One product at one station. The checked times include changeovers from other products."""

    name: str
    coarse_time: float
    best_time: float | None = None
    worst_time: float | None = None
    planned_cycle: tuple[Bar, ...] | None = None


@dataclass(frozen=True)
class BalanceResult:
    """The first pass of phase 1. A value equal to its bound is proven optimal.

    `efficiency`, `balance_delay` (shares of 1) and `idle_time` are measured against
    `cycle_time`, the line's own; `efficiency_at_target` against the takt.
    """

    task_count: int
    work_content: float
    station_count: int
    station_bound: int
    cycle_time: float
    cycle_time_bound: float
    efficiency: float
    balance_delay: float
    idle_time: float
    critical_stations: tuple[str, ...]
    assignment: tuple[tuple[str, ...], ...]
    efficiency_at_target: float | None = None


@dataclass(frozen=True)
class StationResult:
    """`proven` is None where phase 2 did not run; see `StationCheck` for its fields.

    `worst_cycle` is the witness: the longest cycle, or the steps that get the station stuck.
    `planned_cycle` has every time at its mean. `simulated_time` is the mean cycle of the station
    alone, without waiting or failures. Units in bars count from 1.
    """

    name: str
    tasks: tuple[str, ...]
    coarse_time: float
    planner: Planner
    execution: Execution
    copies: int = 1
    buffer_after: int = 0
    best_time: float | None = None
    worst_time: float | None = None
    worst_time_bound: float | None = None
    proven: bool | None = None
    guaranteed: bool | None = None
    stuck: bool | None = None
    attained: bool | None = None
    explanation: str | None = None
    transformation: Transformation | None = None
    states: int | None = None
    mix_time: float | None = None
    mix_time_bound: float | None = None
    products: tuple[ProductTimes, ...] | None = None
    worst_product: str | None = None
    worst_cycle: tuple[Bar, ...] | None = None
    planned_cycle: tuple[Bar, ...] | None = None
    simulated_time: Estimate | None = None


@dataclass(frozen=True)
class LoopStep:
    """One station that the two-phase loop checked, in its `round`-th pass through phase 1.

    `estimate` is the station's load in that pass; `checked_time` is None if it has no bound.
    """

    round: int
    station: str
    tasks: tuple[str, ...]
    estimate: float
    checked_time: float | None
    outcome: Outcome
    message: str


@dataclass(frozen=True)
class Stage:
    """The best line after one stage of the method. `cycle_time` is None if it has no bound."""

    name: Literal["phase 1", "paper's loop", "rebalancing"]
    station_count: int
    cycle_time: float | None


@dataclass(frozen=True)
class Discrepancy:
    """`station` is None for the line. `size` is a time per part, positive where it is lost."""

    kind: DiscrepancyKind
    station: str | None
    message: str
    size: float | None = None
    remedy: str | None = None


@dataclass(frozen=True)
class Problem:
    """Of a proposal. One that is not `blocking` was cleared by a closer look."""

    kind: Literal[
        "placement", "row order", "stuck", "coarse time", "checked time", "stations", "demand"
    ]
    station: str | None
    message: str
    blocking: bool = True


@dataclass(frozen=True)
class Move:
    """Without a `source` the task had no station. Without a `target` a second listing goes."""

    task: str
    source: str | None
    target: str | None


@dataclass(frozen=True)
class Mending:
    """No fewer than `move_bound` tasks must change stations. `moves` is None if none were found
    that work; `proven` then says that there are none, and otherwise that these are the fewest."""

    message: str
    proven: bool
    move_bound: int
    moves: tuple[Move, ...] | None = None
    cycle_time: float | None = None


@dataclass(frozen=True)
class OtherLine:
    """A line to compare with. `cycle_time` is over the mix where products are balanced so."""

    station_count: int
    cycle_time: float | None
    stations: tuple[StationResult, ...]


@dataclass(frozen=True)
class Sheet:
    """A part of the scenario, as a workbook holds it. The first row is the header."""

    name: str
    rows: tuple[tuple[str | float, ...], ...]


@dataclass(frozen=True)
class Result:
    """`reason` is the verdict in a sentence. `proposal` is given only beside other stations."""

    command: str
    name: str
    unit: Unit
    verdict: Verdict | None
    reason: str
    format: int = 1
    target: TargetResult | None = None
    mix: MixResult | None = None
    report: str | None = None
    balance: BalanceResult | None = None
    cycle_time: float | None = None
    cycle_time_bound: float | None = None
    mix_cycle_time: float | None = None
    station_bound: int | None = None
    stations: tuple[StationResult, ...] | None = None
    proposal: tuple[StationResult, ...] | None = None
    problems: tuple[Problem, ...] | None = None
    mending: Mending | None = None
    best_same_size: OtherLine | None = None
    best_for_target: OtherLine | None = None
    loop: tuple[LoopStep, ...] | None = None
    stages: tuple[Stage, ...] | None = None
    simulation: LineFlow | None = None
    calibration: Calibration | None = None
    discrepancies: tuple[Discrepancy, ...] | None = None
    tasks: tuple[TaskResult, ...] = ()
    notes: tuple[str, ...] = ()
    input_notes: tuple[str, ...] = ()
    provenance: Provenance | None = None
    sheets: tuple[Sheet, ...] | None = None
