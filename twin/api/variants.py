"""Which variants the arguments of a what-if ask for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, get_args

from twin.api import arguments
from twin.model.budget import Budget
from twin.model.comparison import Study, Variant, VariantResult
from twin.model.errors import InputError

if TYPE_CHECKING:
    from twin.readers.changes import Base, Plan
    from twin.study.whatif.sweep import Sweep

_DEMANDS, _PLACES, _PERCENT, _MOVES = "-20%..+20%:10%", 5, 10, 5
_AXES = {"set": {"line.buffer": [0, 1]}, "move": {"bore": "S2"}, "scale": {"bore": 0.9}}


def built(base: Base, plans: Sequence[Plan], budget: Budget) -> list[Variant]:
    variants = []
    for number, plan in enumerate(plans, 1):
        budget.progress(f"Reading variant {number} of {len(plans)}")
        variants.append(base.variant(plan))
    return variants


def _held(values: object) -> object:
    if isinstance(values, Iterable) and not isinstance(values, str | Mapping):
        return list(values)
    return values


def _typed(given: object) -> str:
    from twin.readers.changes import values

    if isinstance(given, str):
        return given
    several = given if isinstance(given, list) else [given]
    return ",".join(values.written(values.plain(value)) for value in several)


@dataclass(frozen=True)
class Request:
    set: Mapping[str, object] | None
    move: Mapping[str, object] | None
    scale: Mapping[str, object] | None
    rebalance: bool | None
    max_moves: int | None
    study: Study | None
    demand: object
    places: int | None
    percent: float | None

    def checked(self) -> Request:
        """With its values in lists, since they are read twice and may come from a generator."""
        self._check()
        axes = {kind: getattr(self, kind) for kind in _AXES}
        for kind, axis in axes.items():
            if not isinstance(axis, Mapping | None):
                raise TypeError(f"{kind} takes a mapping, such as {_AXES[kind]}")
            axes[kind] = axis and {str(key): _held(values) for key, values in axis.items()}
        return replace(self, demand=_held(self.demand), **axes)

    def as_options(self) -> dict[str, object]:
        """As they are written on the command line."""
        options = vars(self) | {"no_rebalance": self.rebalance is False}
        for kind in _AXES:
            options[kind] = {key: _typed(each) for key, each in (vars(self)[kind] or {}).items()}
        return options | {"demand": None if self.demand is None else _typed(self.demand)}

    def _check(self) -> None:
        arguments.require_choice("study", self.study, (None, *get_args(Study)))
        arguments.require_whole("number of moves", self.max_moves, int(self.study == "moves"))
        arguments.require_whole("number of places", self.places)
        if self.percent is not None and not 0 < self.percent <= 100:
            raise InputError(f"The percentage is {self.percent:g}.", "Give above 0, up to 100.")
        if self.rebalance is False and self.max_moves is not None:
            raise InputError("--max-moves asks for rebalancing.", "Leave out --no-rebalance.")
        own = {"demand": "demand", "places": "buffers", "percent": "improvements"}
        for option, study in own.items():
            if getattr(self, option) is not None and self.study != study:
                raise InputError(f"--{option} belongs to --study {study}.", "Add that, or drop it.")
        stray = self.rebalance is not None or (self.max_moves is not None and self.study != "moves")
        if self.study and (self.set or self.move or self.scale or stray):
            remedy = "Leave out --set, --move, --scale, --rebalance and --max-moves."
            raise InputError(f"--study {self.study} chooses its own variants.", remedy)

    def plans(self, base: Base, in_file: list[Plan]) -> tuple[list[Plan], list[str]]:
        """Those that are known before the base line is, and notes on them."""
        from twin.readers.changes import grid, studies

        plans = grid({"set": self.set, "move": self.move, "scale": self.scale})
        unused = bool(in_file and (plans or self.study))
        notes = ["The variants given as options replace those in the file."] * unused
        if self.study == "demand":
            demands = _DEMANDS if self.demand is None else self.demand
            return studies.demand(base.scenario, demands), notes
        if self.study == "moves":
            return studies.moves(self.max_moves or _MOVES), notes
        if self.study == "buffers" and base.scenario.line.paced:
            raise InputError("A paced line leaves its buffers empty.", "Set 'paced: false'.")
        if self.study:
            return [], notes
        return [self._rebalanced(plan) for plan in plans or in_file or self._only_plan()], notes

    def run(
        self, sweep: Sweep, base: Base, variants: Sequence[Variant]
    ) -> tuple[list[VariantResult], list[str]]:
        from twin.readers.changes import studies
        from twin.study.whatif.buffers import place_buffers
        from twin.study.whatif.differences import most_output_first

        if self.study not in ("buffers", "improvements"):
            return sweep.run(variants), []
        if sweep.base.result.simulation is None:
            return [], [f"The base has no simulated output to improve. {sweep.base.result.reason}"]
        if self.study == "buffers":
            results, note = place_buffers(sweep, self.places or _PLACES)
            return most_output_first(results), [note]
        plans = studies.improvements(base.scenario, sweep.stations, self.percent or _PERCENT)
        return most_output_first(sweep.run(built(base, plans, sweep.budget))), []

    def _only_plan(self) -> list[Plan]:
        from twin.readers.changes import studies

        if self.max_moves is None and not self.rebalance:
            remedy = "Give --set PATH=V1,V2 or --study, or list 'variants' in the scenario."
            raise InputError("There are no variants to compare.", remedy)
        return [studies.rebalanced(self.max_moves)]

    def _rebalanced(self, plan: Plan) -> Plan:
        """A variant's own word comes before the options."""
        if plan.rebalance is not None or plan.max_moves is not None:
            return plan
        return replace(plan, rebalance=self.rebalance, max_moves=self.max_moves)
