"""A station's endless stream of cycle lengths, in ticks, for the line to run on.

Where the order of a station's operations cannot depend on their lengths, the components run
until they repeat themselves, and the rest follows from what they did, on the same random numbers.
"""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import reduce
from itertools import chain, count, cycle, islice

import numpy as np

from twin.model.plans import Plan
from twin.model.stations import Station
from twin.simulate.chance import SUBTICKS, Block, Chance, Key, law, one_by_one
from twin.simulate.jobs import Place, Run
from twin.simulate.planners import FixedPlanner
from twin.simulate.sampled import sampled_station, sources
from twin.simulate.station import SimulatedStation


class Method(Enum):
    """How the lengths come about."""

    REPEAT = auto()
    """Nothing is left to chance: the cycles repeat as soon as the modes do."""
    SUM = auto()
    """The same operations run in every cycle, one at a time and without a pause."""
    LONGEST_PATH = auto()
    """A plan fixes who waits for whom."""
    EVENTS = auto()
    """The components run every cycle."""


def method_for(station: Station, as_checked: bool) -> Method:
    planner = station.cell.planner
    if _fixed_times(station, as_checked) and (planner != "any" or _adds_up(station)):
        return Method.REPEAT
    if planner == "best":
        return Method.LONGEST_PATH
    return Method.SUM if _adds_up(station) else Method.EVENTS


def cycle_stream(station: Station, plan: Plan | None, chance: Chance) -> Iterator[float]:
    simulated = sampled_station(station, plan, chance)
    match method_for(station, chance.as_checked):
        case Method.REPEAT:
            return _repeating(simulated)
        case Method.SUM:
            lengths = _Lengths(chance)
            runs = simulated.run_cycle().runs
            return one_by_one(lambda size: reduce(np.add, (lengths.of(run, size) for run in runs)))
        case Method.LONGEST_PATH:
            # A plan leaves the same modes behind in every cycle, so only the first one differs.
            lengths = _Lengths(chance)
            first = _longest_path(simulated, lengths)
            later = _longest_path(simulated, lengths)
            return chain(first(1).tolist(), one_by_one(later))
        case Method.EVENTS:
            return (_next_length(simulated) for _ in count())


def _fixed_times(station: Station, as_checked: bool) -> bool:
    return not any(law(time, as_checked).scale for time in station.times)


def _adds_up(station: Station) -> bool:
    """Whether every cycle is the sum of the same times, provided that the first one ends."""
    routes = [list(station.routes(task).values()) for task in station.tasks]
    operations = [operation for options in routes for route in options for operation in route]
    if any(operation.mode is not None for operation in operations):
        return False
    sequential = station.cell.execution == "sequential"
    if station.cell.planner == "any":
        may_lock_itself_in = sequential and any(operation.after for operation in operations)
        if may_lock_itself_in or any(len(options) > 1 for options in routes):
            return False
    used = {operation.machine for operation in operations}
    return sequential or sum(each.count for each in station.machines if each.name in used) <= 1


def _next_length(simulated: SimulatedStation) -> float:
    return float(simulated.run_cycle().length / SUBTICKS)


def _repeating(simulated: SimulatedStation) -> Iterator[float]:
    lengths: dict[tuple[str | None, ...], float] = {}
    while (modes := simulated.modes) not in lengths:
        lengths[modes] = _next_length(simulated)
        yield lengths[modes]
    yield from cycle(islice(lengths.values(), list(lengths).index(modes), None))


class _Lengths:
    """How long runs hold their units, for a block of cycles at a time."""

    def __init__(self, chance: Chance) -> None:
        self._chance = chance
        self._streams: dict[Key, Callable[[int], Block]] = {}

    def of(self, run: Run, size: int) -> Block:
        total = np.zeros(size)
        for key, time in sources(run.start).items():
            if key not in self._streams:
                self._streams[key] = self._chance.ticks(time, key)
            total += self._streams[key](size)
        return total


def _longest_path(simulated: SimulatedStation, lengths: _Lengths) -> Callable[[int], Block]:
    """Runs a cycle of a plan, and returns a function that times so many cycles like it."""
    runs = simulated.run_cycle().runs
    awaited = _awaited(simulated, runs)

    def draw(size: int) -> Block:
        ends: dict[Place, Block] = {}
        for run in runs:
            place = run.start.job.place
            start = reduce(np.maximum, (ends[each] for each in awaited[place]), np.zeros(size))
            ends[place] = start + lengths.of(run, size)
        return reduce(np.maximum, ends.values())

    return draw


def _awaited(simulated: SimulatedStation, runs: Sequence[Run]) -> dict[Place, set[Place]]:
    """For each job of a plan, those that must end before it starts."""
    assert isinstance(simulated.planner, FixedPlanner)
    jobs = [run.start.job for run in runs]
    routings = {routing.task: routing for routing in simulated.routings}
    task_ends = {job.task: job.place for job in jobs}
    operation_ends = {
        id: place for task, place in task_ends.items() for id in routings[task].operation_ids
    } | {job.operation.id: job.place for job in jobs if job.operation.id is not None}
    awaited = {}
    for job in jobs:
        task, route, index = job.place
        own = (
            [(task, route, index - 1)]
            if index
            else map(task_ends.__getitem__, routings[task].after)
        )
        waits = (operation_ends[id] for id in job.waits)
        awaited[job.place] = {*own, *waits, *simulated.planner.behind[job.place]}
    return awaited
