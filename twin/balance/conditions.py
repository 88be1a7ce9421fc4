"""Everything but precedence and time that restricts where a task may go."""

from dataclasses import dataclass

from twin.model.rules import Rule
from twin.model.scenario import Scenario


@dataclass(frozen=True)
class Equipped:
    """The task lies where there are machines for one of its routes.

    `stations` are such positions in the proposal, from 1. `beyond` is for all past its end.
    """

    task: str
    stations: tuple[int, ...]
    beyond: bool


Condition = Rule | Equipped


def conditions_of(scenario: Scenario) -> tuple[Condition, ...]:
    """The rules, and a condition for each task that some station cannot run."""
    conditions: list[Condition] = list(scenario.rules)
    for task in scenario.tasks:
        able = tuple(
            position
            for position, station in enumerate(scenario.proposal, 1)
            if station.routes(task)
        )
        beyond = bool(scenario.default_station.routes(task))
        if not beyond or len(able) < len(scenario.proposal):
            conditions.append(Equipped(task.id, able, beyond))
    return tuple(conditions)
