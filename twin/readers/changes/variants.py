"""A plan's changes applied to the base, and built as a scenario."""

import math
import re
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

from twin.model.comparison import Question, Variant
from twin.model.errors import InputError
from twin.model.results import StationResult
from twin.model.scenario import Scenario, Target
from twin.model.tasks import OPERATOR
from twin.readers.changes import values
from twin.readers.changes.edits import Editor
from twin.readers.changes.paths import is_empty, value_at
from twin.readers.changes.plans import Edit, Plan
from twin.readers.document import Document
from twin.readers.faults import located, require_known
from twin.readers.scenario.build import build_scenario

_NUMBERED_STATION = re.compile(r"\bS([1-9][0-9]{0,3})\b")


class Base:
    """What variants start from. `scenario` is the document's own, with any options applied."""

    def __init__(self, document: Document, scenario: Scenario) -> None:
        self.scenario = scenario
        data = {key: value for key, value in document.data.items() if key != "variants"}
        self._document = replace(document, data=_with_options(data, scenario, document))
        self._kept = self._open = self._document.data

    def suppose_stations(self, plans: Sequence[Plan]) -> None:
        """So that plans can be tried before balancing has said how many stations there are."""
        texts = (str(edit) for plan in plans for edit in plan.edits)
        named = (int(number) for text in texts for number in _NUMBERED_STATION.findall(text))
        count = max([1, len(self.scenario.proposal), *named])
        self._kept = self._open = self._with_stations([{}] * count)

    def adopt_stations(self, stations: Sequence[StationResult]) -> None:
        """Those that balancing found. A variant that is rebalanced gets them without their copies,
        and may use listed equipment that lies beyond them."""
        loaded = [{"tasks": list(each.tasks)} for each in stations]
        self._open = self._with_stations(loaded + [{}] * len(self.scenario.proposal[len(loaded) :]))
        built = [{"tasks": list(each.tasks), "copies": str(each.copies)} for each in stations]
        self._kept = self._with_stations(built) if stations else self._open

    def variant(self, plan: Plan) -> Variant:
        scenario, editor = self._build(plan, self._kept)
        by_hand = any(place[0] == "stations" and "tasks" in place for place in editor.changed)
        if plan.rebalance and plan.max_moves is None and by_hand:
            cause = "Rebalancing would undo the tasks that this variant places by hand."
            raise plan.place.error(cause, "Use a rule to hold a task at its station.")
        rebalance = plan.rebalance
        if rebalance is None:
            rebalance = not by_hand and _aim(scenario) != _aim(self.scenario)
        if rebalance and plan.max_moves is None and self._open is not self._kept:
            scenario, _ = self._build(plan, self._open)
        return Variant(
            plan.name,
            Question(scenario, rebalance or plan.max_moves is not None, plan.max_moves),
            {edit.label: values.written(edit.value) for edit in plan.edits},
            tuple(dict.fromkeys(editor.notes())),
        )

    def _build(self, plan: Plan, data: Any) -> tuple[Scenario, Editor]:
        editor = Editor(data)
        for edit in plan.edits:
            with located(*edit.place):
                _apply(editor, edit)
        try:
            scenario = build_scenario(replace(self._document, data=editor.data))
        except InputError as error:
            raise plan.place.error(error.cause, error.remedy) from None
        with located(*plan.place):
            self._require_known_machines(scenario)
        return scenario, editor

    def _require_known_machines(self, scenario: Scenario) -> None:
        """A misspelt machine would else be a new one that stands idle."""
        used = {operation.machine for task in scenario.tasks for operation in task.operations}
        known = sorted(_machines(self.scenario) | used | {OPERATOR})
        for name in sorted(_machines(scenario)):
            require_known("machine", name, known)

    def _with_stations(self, entries: Sequence[dict[str, Any]]) -> Any:
        data = self._document.data
        listed = (_section(data["stations"][at]) for at in range(len(self.scenario.proposal)))
        stations = [
            next(listed, {}) | {"name": self.scenario.station(position).name} | entry
            for position, entry in enumerate(entries)
        ]
        return data | {"stations": stations}


def _apply(editor: Editor, edit: Edit) -> None:
    change = {"set": editor.set, "move": editor.move, "scale": editor.scale}[edit.kind]
    change(edit.subject, edit.value)  # type: ignore[operator]


def _aim(scenario: Scenario) -> tuple[object, object]:
    target = scenario.target or Target()
    return target.takt, target.stations


def _machines(scenario: Scenario) -> set[str]:
    stations = (scenario.default_station, *scenario.proposal)
    return {machine.name for station in stations for machine in station.machines}


def _section(value: Any) -> dict[str, Any]:
    return {} if is_empty(value) else value


def _with_options(data: Any, scenario: Scenario, document: Document) -> Any:
    """Options become part of the document, so that a variant can change them in turn."""
    read, data = build_scenario(document), deepcopy(data)
    if scenario.target and scenario.target != read.target:
        given = {key: value for key, value in vars(scenario.target).items() if value is not None}
        data["target"] = values.plain(given)
    for section, key, value in (
        ("simulation", "seed", scenario.simulation.seed),
        ("line", "max_copies", scenario.line.max_copies),
    ):
        data[section] = _section(value_at(data, (section,))) | {key: str(value)}
    if (mix := scenario.mix) and mix != read.mix:
        whole = math.lcm(*(share.denominator for share in mix.shares))
        shares = zip(mix.products, mix.shares, strict=True)
        data["products"] = {name: str(share * whole) for name, share in shares}
        sequence = mix.sequence if isinstance(mix.sequence, str) else list(mix.sequence)
        data["mix"] = {"balance": mix.basis, "sequence": sequence}
    return data
