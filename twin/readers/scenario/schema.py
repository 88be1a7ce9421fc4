"""The keys of a scenario file, format 1, with the checks that need no other part of the file."""

from fractions import Fraction
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from twin.model.rules import COUNTED
from twin.model.scenario import SimulationSettings
from twin.model.stations import Cell, Execution, Planner
from twin.model.units import Unit
from twin.readers import limits
from twin.readers.faults import FaultError, quote, require_distinct
from twin.readers.numbers import parse_unit
from twin.readers.scenario.products import MixEntry, ProductsEntry
from twin.readers.scenario.shifts import ShiftEntry
from twin.readers.scenario.times import PositiveTimeEntry, TimeEntry, as_time
from twin.readers.scenario.values import (
    POSITIVE,
    Amount,
    Duration,
    Flag,
    Id,
    Items,
    Label,
    OneOrMore,
    Section,
    Share,
    one_of,
    scalar,
    whole,
)

Position = Annotated[int, whole(1, limits.STATIONS)]
Buffer = Annotated[int, whole(0, limits.BUFFER)]
Copies = Annotated[int, whole(1, limits.COPIES)]
CostLimit = Annotated[Amount, POSITIVE]


class TargetEntry(Section):
    cycle_time: Annotated[Duration, POSITIVE] | None = None
    stations: Position | None = None
    demand: Annotated[Amount, POSITIVE] | None = None
    available_time: Annotated[Duration, POSITIVE] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.given() and not any(self.given().values()):
            raise FaultError("No value is filled in.", "Give one, or remove the target.")
        if (self.demand is None) != (self.available_time is None):
            raise FaultError("'demand' and 'available_time' go together.", "Give both.")
        if self.demand and self.cycle_time:
            raise FaultError("'cycle_time' and 'demand' each set the takt.", "Keep one of them.")
        return self


class ChangeoverEntry(Section):
    source: Id = Field(alias="from")
    target: Id = Field(alias="to")
    time: TimeEntry
    cost: Amount = Fraction(0)


class MachineEntry(Section):
    count: Annotated[int, whole(0, limits.MACHINE_UNITS)] = 1
    initial_mode: Id | None = None
    changeovers: Items[ChangeoverEntry] = Field(default_factory=list)
    cost_limit: CostLimit | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        seen = set()
        for index, change in enumerate(self.changeovers):
            which = f"The changeover from {quote(change.source)} to {quote(change.target)}"
            path = ("changeovers", index)
            if change.source == change.target:
                raise FaultError(f"{which} changes nothing.", "Correct or remove it.", path)
            if (change.source, change.target) in seen:
                raise FaultError(f"{which} appears twice.", "Keep one.", path)
            seen.add((change.source, change.target))
        return self


class CellEntry(Section):
    execution: Annotated[Execution, one_of("execution", *get_args(Execution))] = Cell.execution
    planner: Annotated[Planner, one_of("planner", *get_args(Planner))] = Cell.planner
    cost_limit: CostLimit | None = None


class OperationEntry(Section):
    machine: Id
    time: TimeEntry | None = None
    times: dict[Id, TimeEntry] = Field(default_factory=dict)
    mode: Id | None = None
    modes: dict[Id, Id] = Field(default_factory=dict)
    cost: Amount = Fraction(0)
    id: Id | None = None
    after: OneOrMore[Id] = Field(default_factory=list)
    name: Label | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.time is None and not self.times:
            raise FaultError("The key 'time' is missing.", "Add it.", ("time",))
        if self.time is not None and self.times:
            raise FaultError("The operation has both 'time' and 'times'.", "Keep one.", ("times",))
        return self


class TaskEntry(Section):
    id: Id
    name: Label | None = None
    time: TimeEntry | None = None
    times: dict[Id, TimeEntry] = Field(default_factory=dict)
    products: OneOrMore[Id] = Field(default_factory=list)
    category: Id | None = None
    after: OneOrMore[Id] = Field(default_factory=list)
    operations: Items[OperationEntry] = Field(default_factory=list)
    routes: Items[Items[OperationEntry]] = Field(default_factory=list)
    attributes: dict[Id, Amount] = Field(default_factory=dict)
    tools: OneOrMore[Id] = Field(default_factory=list)

    @property
    def ways(self) -> list[list[OperationEntry]]:
        """Its routes, under whichever key they are written."""
        return [self.operations] if self.operations else self.routes

    @model_validator(mode="after")
    def _check(self) -> Self:
        task = f"Task {quote(self.id)}"
        if self.operations and self.routes:
            remedy = "Make the operations one of the routes."
            raise FaultError(f"{task} has both 'operations' and 'routes'.", remedy, ("routes",))
        if self.times and self.time is not None:
            raise FaultError(f"{task} has both 'time' and 'times'.", "Keep one.", ("times",))
        timed = {name for name, time in self.times.items() if as_time(time).mean}
        if self.times and self.products and timed != set(self.products):
            cause = f"{task} has 'times' for other products than its 'products'."
            raise FaultError(cause, "Remove 'products': the times say it.", ("products",))
        if self.time is None and not self.times and not self.ways:
            raise FaultError(f"{task} has no time.", "Give it 'time', 'operations' or 'routes'.")
        if [] in self.routes:
            path = ("routes", self.routes.index([]))
            raise FaultError(f"{task} has an empty route.", "Fill or remove it.", path)
        if len(self.routes) > limits.ROUTES:
            cause = f"{task} has more than the limit of {limits.ROUTES} routes."
            raise FaultError(cause, "Split the task.", ("routes",))
        if name := next((name for name in COUNTED if name in self.attributes), None):
            cause = f"{quote(name)} is counted from the tasks' operations or tools."
            raise FaultError(cause, "Give the attribute another name.", ("attributes", name))
        return self


_RULE_FORMS = (
    {"together"},
    {"apart"},
    *({"task", where} for where in ("station", "stations")),
    *({"limit", "max", *where} for where in ([], ["station"], ["stations"])),
)


class RuleEntry(Section):
    task: Id | None = None
    station: Position | None = None
    stations: OneOrMore[Position] | None = None
    together: Items[Id] | None = None
    apart: Items[Id] | None = None
    limit: Id | None = None
    max: Amount | None = None

    @property
    def positions(self) -> tuple[int, ...]:
        return (self.station,) if self.station else tuple(dict.fromkeys(self.stations or ()))

    @model_validator(mode="after")
    def _check(self) -> Self:
        filled = {key for key, value in self.given().items() if value not in (None, [])}
        if filled not in _RULE_FORMS:
            raise FaultError(
                "This rule is incomplete, or is several rules in one.",
                "Write {task: a, stations: [1]}, {together: [a, b]}, {apart: [a, b]} "
                "or {limit: space, max: 6}.",
            )
        if self.limit and not self.positions and self.given().keys() & {"station", "stations"}:
            raise FaultError("This limit names no station.", "List some, or remove the key.")
        if self.limit in COUNTED and self.max and self.max.denominator > 1:
            raise FaultError("Types are counted.", "Give 'max' as a whole number.", ("max",))
        if len(self.together or self.apart or ()) == 1:
            raise FaultError("This rule names only one task.", "List two or more, with commas.")
        return self


class FailuresEntry(Section):
    mtbf: PositiveTimeEntry | None = None
    mttr: TimeEntry | None = None


class StationEntry(Section):
    name: Id | None = None
    tasks: OneOrMore[Id] = Field(default_factory=list)
    machines: dict[Id, MachineEntry] = Field(default_factory=dict)
    cell: CellEntry = Field(default_factory=CellEntry)
    copies: Copies = 1
    buffer_after: Buffer | None = None
    failures: FailuresEntry | None = None
    scrap: Share | None = None
    transfer_after: Duration | None = None


class LineEntry(Section):
    buffer: Buffer = 0
    failures: FailuresEntry | None = None
    scrap: Share = Fraction(0)
    transfer: Duration = Fraction(0)
    paced: Flag = False
    shift: ShiftEntry | None = None
    max_copies: Copies = 1


class SimulationEntry(Section):
    seed: Annotated[int, whole(0, limits.SEED)] = SimulationSettings.seed
    replications: Annotated[int, whole(1, limits.REPLICATIONS)] | None = None
    parts: Annotated[int, whole(1, limits.PARTS)] | None = None
    precision: Annotated[Share, POSITIVE] | None = None


class VariantEntry(Section):
    """Its paths and values are held against the scenario when a what-if applies them."""

    name: Id
    set: dict[Id, Any] = Field(default_factory=dict)
    move: dict[Id, Id] = Field(default_factory=dict)
    scale: dict[Id, Id] = Field(default_factory=dict)
    rebalance: Flag | None = None
    max_moves: Annotated[int, whole(0, limits.TASKS)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.rebalance is False and self.max_moves is not None:
            raise FaultError("'max_moves' asks for rebalancing.", "Remove 'rebalance: false'.")
        return self


def _format(value: Any) -> int:
    version = scalar(value)
    if version in ("1", "1.0"):
        return 1
    if version.replace(".", "", 1).isdecimal() and float(version) > 1:
        cause = f"The file is in format {quote(version)}, which is newer than this program."
        raise FaultError(cause, "Update twin: this version reads format 1.")
    raise FaultError(f"Unknown format {quote(version)}.", "Write 'format: 1'.")


def _inlined(tasks: Any) -> Any:
    """A table's path is replaced by its tasks on loading."""
    if isinstance(tasks, str):
        raise FaultError("A value is missing.", "List the tasks, or give a task table's path.")
    return tasks


Format = Annotated[Literal[1], BeforeValidator(_format)]
UnitEntry = Annotated[Unit, BeforeValidator(lambda value: parse_unit(scalar(value)))]


class Header(Section):
    """What must be known before the other keys can be understood."""

    format: Format = 1
    unit: UnitEntry = "s"


class ScenarioFile(Section):
    model_config = ConfigDict(title="Scenario")

    format: Format
    name: Label | None = None
    unit: UnitEntry = "s"
    target: TargetEntry | None = None
    products: ProductsEntry | None = None
    mix: MixEntry = Field(default_factory=MixEntry)
    machines: dict[Id, MachineEntry] = Field(default_factory=dict)
    cell: CellEntry = Field(default_factory=CellEntry)
    tasks: Annotated[
        Items[TaskEntry], BeforeValidator(_inlined, json_schema_input_type=list[TaskEntry] | str)
    ]
    rules: Items[RuleEntry] = Field(default_factory=list)
    stations: Items[StationEntry] = Field(default_factory=list)
    line: LineEntry = Field(default_factory=LineEntry)
    simulation: SimulationEntry = Field(default_factory=SimulationEntry)
    variants: Items[VariantEntry] = Field(default_factory=list)

    @model_validator(mode="after")
    def _check(self) -> Self:
        names = ((each.name, ("variants", index)) for index, each in enumerate(self.variants))
        require_distinct("variant name", names, "Rename one of the two.")
        return self
