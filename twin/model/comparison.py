"""What-if: the questions that are asked of a line, and their answers side by side."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol

from twin.model.flow import Estimate
from twin.model.provenance import Provenance
from twin.model.results import Move, Result
from twin.model.scenario import Scenario
from twin.model.units import Unit

Study = Literal["demand", "buffers", "improvements", "moves"]
Status = Literal["complete", "search cut off", "cut off", "failed"]
"""After `search cut off` the line's own figures are complete, but a better line may exist."""
Change = Literal["better", "worse", "unclear", "same"]


@dataclass(frozen=True)
class Question:
    """All that determines a result. The line is the scenario's proposal, unless `rebalance` asks
    for the best one: of all lines, or of those within `max_moves` of the proposal."""

    scenario: Scenario
    rebalance: bool = False
    max_moves: int | None = None


@dataclass(frozen=True)
class Answer:
    result: Result
    status: Status = "complete"


class Store(Protocol):
    """Where complete answers are kept from one sweep to the next."""

    def get(self, question: Question) -> Result | None: ...

    def put(self, question: Question, result: Result) -> None: ...


@dataclass(frozen=True)
class Variant:
    """`changes` has each value by its path, as the user wrote it. `notes` say where a change does
    less or more than it seems to."""

    name: str
    question: Question
    changes: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class VariantResult:
    """`difference` is its output less the base's, in parts per hour, with a paired interval.

    Its assignment is `edited` where the variant itself moves tasks. `moves` lead there from the
    base.
    """

    name: str
    result: Result
    status: Status
    assignment: Literal["kept", "edited", "rebalanced"]
    changes: Mapping[str, str]
    moves: tuple[Move, ...] = ()
    max_moves: int | None = None
    difference: Estimate | None = None
    effect: Change | None = None
    notes: tuple[str, ...] = ()

    @property
    def buildable(self) -> bool:
        return all(problem.kind != "placement" for problem in self.result.problems or ())


@dataclass(frozen=True)
class Best:
    """The variant with the most output. Its lead over the base is `clear` if that holds even as
    the largest of so many differences. `rivals` are those that it does not clearly beat."""

    name: str
    clear: bool
    rivals: tuple[str, ...] = ()


@dataclass(frozen=True)
class Comparison:
    """Fields are the keys of the JSON. `reused` counts the results that were found on disk."""

    name: str
    unit: Unit
    base: Result
    base_status: Status
    base_line: Literal["proposed", "balanced"]
    variants: tuple[VariantResult, ...]
    format: int = 1
    command: str = "whatif"
    study: Study | None = None
    best: Best | None = None
    reused: int = 0
    report: str | None = None
    provenance: Provenance | None = None
    notes: tuple[str, ...] = ()

    @property
    def contradicted(self) -> bool:
        results = (self.base, *(variant.result for variant in self.variants))
        return any(d.kind == "contradiction" for each in results for d in each.discrepancies or ())

    @property
    def unfinished(self) -> list[VariantResult]:
        return [variant for variant in self.variants if variant.status != "complete"]
