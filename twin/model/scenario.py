"""A line as its engineer describes it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from twin.model.products import Mix
from twin.model.rules import Rule
from twin.model.stations import Station
from twin.model.tasks import Task
from twin.model.units import Unit

Assignment = tuple[tuple[str, ...], ...]
"""Task ids by position along the line. Rules may leave a position empty."""


@dataclass(frozen=True)
class Target:
    """`available_time` is running time: it leaves the breaks out."""

    cycle_time: Fraction | None = None
    stations: int | None = None
    demand: Fraction | None = None
    available_time: Fraction | None = None

    @property
    def takt(self) -> Fraction | None:
        """The longest cycle that meets the target."""
        if self.demand is not None and self.available_time is not None:
            return self.available_time / self.demand
        return self.cycle_time


@dataclass(frozen=True)
class Break:
    """`at` counts from the start of the shift."""

    at: Fraction
    duration: Fraction


@dataclass(frozen=True)
class Shift:
    """The breaks lie within its length, in order, and do not overlap."""

    length: Fraction
    breaks: tuple[Break, ...] = ()

    @property
    def running_time(self) -> Fraction:
        return self.length - sum(each.duration for each in self.breaks)


@dataclass(frozen=True)
class LineSettings:
    """What holds for the line as a whole. On a `paced` line all parts move on together.

    Balancing may give up to `max_copies` parallel copies to a station that the proposal leaves
    single. Every copy counts as a station.
    """

    paced: bool = False
    shift: Shift | None = None
    max_copies: int = 1


@dataclass(frozen=True)
class SimulationSettings:
    """`parts` counts per replication, after warm-up. The line's size decides what is not given.

    `precision` is the half-width that the output's interval may have, as a share of its mean.
    `paired_warm_up` is that of a run to be compared with, and is taken unless it is too short.
    """

    seed: int = 1
    replications: int | None = None
    parts: int | None = None
    precision: float | None = None
    paired_warm_up: int | None = None


@dataclass(frozen=True)
class Scenario:
    """`default_station` has no tasks: it holds what stations beyond the proposal get.

    `notes` tell the user what the reader assumed or left unused. With `order_assumed`, the tasks'
    precedence is only the order of a table's rows.
    """

    name: str
    tasks: tuple[Task, ...]
    unit: Unit = "s"
    target: Target | None = None
    rules: tuple[Rule, ...] = ()
    proposal: tuple[Station, ...] = ()
    default_station: Station = field(default_factory=lambda: Station(""))
    simulation: SimulationSettings = SimulationSettings()
    notes: tuple[str, ...] = ()
    source: str | None = None
    line: LineSettings = LineSettings()
    order_assumed: bool = False

    @cached_property
    def task_index(self) -> dict[str, int]:
        return {task.id: index for index, task in enumerate(self.tasks)}

    @property
    def mix(self) -> Mix | None:
        """Every station carries it."""
        return self.default_station.mix

    @property
    def proposes_tasks(self) -> bool:
        """A proposal may also list equipment alone, and leave the tasks to balancing."""
        return any(station.tasks for station in self.proposal)

    @property
    def station_limit(self) -> int | None:
        """The most stations that a line may have. None where the takt decides how many."""
        if self.target is None:
            return sum(station.copies for station in self.proposal) or None
        return self.target.stations

    @property
    def takt_to_keep(self) -> Fraction | None:
        """The takt, where a line is to keep it on the fewest stations."""
        return self.target.takt if self.target and self.target.stations is None else None

    def with_times(self, times: Mapping[str, Fraction]) -> "Scenario":
        """With other coarse times, by task id."""
        return replace(self, tasks=tuple(replace(t, time=times[t.id]) for t in self.tasks))

    def task(self, id: str) -> Task:
        return self.tasks[self.task_index[id]]

    def station(self, index: int, task_ids: Iterable[str] = ()) -> Station:
        """The equipment at a position (from 0), loaded with the given tasks."""
        tasks = tuple(self.tasks[i] for i in sorted(self.task_index[id] for id in task_ids))
        if index < len(self.proposal):
            return replace(self.proposal[index], tasks=tasks)
        name = f"S{index + 1}"
        while any(station.name == name for station in self.proposal):
            name += "'"
        return replace(self.default_station, name=name, tasks=tasks)

    def stations(
        self, assignment: Sequence[Iterable[str]], copies: Sequence[int] = ()
    ) -> tuple[Station, ...]:
        """Without `copies`, each position keeps its own."""
        stations = tuple(self.station(index, ids) for index, ids in enumerate(assignment))
        if not copies:
            return stations
        return tuple(replace(s, copies=count) for s, count in zip(stations, copies, strict=True))
