"""The plans of the ready-made studies whose variants are known beforehand."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from twin.model.scenario import Scenario, Target
from twin.model.stations import Station
from twin.readers.changes import values
from twin.readers.changes.plans import Edit, Plan
from twin.readers.document import Null, Place
from twin.readers.faults import FaultError, located
from twin.readers.numbers import number_text


def demand(scenario: Scenario, demands: object) -> list[Plan]:
    """The best line for each demand, on as many stations as it takes."""
    target, place = scenario.target or Target(), Place("--study demand")
    free = [Edit("set", "target.stations", Null("null"), place)] * (target.stations is not None)
    with located(*place):
        if target.takt is None:
            raise FaultError("There is no takt to vary.", "Give a demand, or --cycle-time.")
        plans = {
            name: Plan(name, place, (_demand(target, value, place), *free), rebalance=True)
            for value in values.alternatives(demands)
            for name in [f"demand {values.written(value)}"]
        }
    return list(plans.values())


def _demand(target: Target, value: str, place: Place) -> Edit:
    if target.cycle_time is None:
        return Edit("set", "target.demand", value, place)
    if not (factor := values.percentage(value)):
        remedy = "Give changes such as -20%,+20%, or state the target as a demand."
        raise FaultError(f"A takt cannot be worked out for a demand of {value}.", remedy)
    return Edit("set", "target.cycle_time", number_text(target.cycle_time / factor), place)


def improvements(scenario: Scenario, stations: Sequence[Station], percent: float) -> list[Plan]:
    """Each task's time, and each station's repair time and scrap, cut by the same share."""
    cut, place = f"-{number_text(Fraction(f'{percent:f}'))}%", Place("--study improvements")
    plans = [
        Plan(f"{name} {cut}", place, (edit,), rebalance=False)
        for name, edit in _levers(scenario, stations, cut, place)
    ]
    if len(plans) > values.MOST_VARIANTS:
        raise values.too_many(len(plans)).at(place.file)
    return plans


def _levers(
    scenario: Scenario, stations: Sequence[Station], cut: str, place: Place
) -> Iterator[tuple[str, Edit]]:
    for task in scenario.tasks:
        name = task.id if task.label == task.id else f"{task.id} ({task.label})"
        yield f"time of {name}", Edit("scale", task.id, cut, place)
    for station in stations:
        path = f"stations.{station.name}"
        if station.failures:
            yield f"repair time of {station.name}", Edit("set", f"{path}.failures.mttr", cut, place)
        if station.scrap:
            yield f"scrap of {station.name}", Edit("set", f"{path}.scrap", cut, place)


def moves(most: int) -> list[Plan]:
    if most > values.MOST_VARIANTS:
        raise values.too_many(most).at("--study moves")
    return [rebalanced(count) for count in range(1, most + 1)]


def rebalanced(most_moves: int | None) -> Plan:
    """The base itself, with its tasks placed anew."""
    name = (
        "rebalanced" if most_moves is None else f"up to {most_moves} move{'s' * (most_moves != 1)}"
    )
    return Plan(name, Place(name), rebalance=True, max_moves=most_moves)
