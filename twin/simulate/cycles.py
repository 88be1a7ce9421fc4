"""A station's endless stream of cycle lengths, in ticks, for the line to run on.

Where the order of a station's operations cannot depend on their lengths, the components run
until they repeat themselves, and the rest follows from what they did, on the same random numbers.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import chain, count, cycle, islice
from typing import NamedTuple

import numpy as np

from twin.model.plans import Plan
from twin.model.stations import Station
from twin.model.times import Time
from twin.simulate.chance import BLOCK, SUBTICKS, Block, Chance, Key
from twin.simulate.jobs import Exact, Place, Run
from twin.simulate.machines import Modes
from twin.simulate.planners import FixedPlanner
from twin.simulate.sampled import sampled_station, sources
from twin.simulate.short_cuts import Method, method_for
from twin.simulate.station import SimulatedStation, WorkCycle

CycleTime = tuple[float, float]
"""A cycle's length, and the part of it in which nothing but changeovers is under way."""

Draw = Callable[[int], Iterator[CycleTime]]

SAMPLE = 20


class Profile(NamedTuple):
    """A station's mean cycle in the long run. Unless `exact`, it is that of a small sample."""

    mean: Fraction
    exact: bool
    constant: bool = False


def cycle_stream(station: Station, plan: Plan | None, chance: Chance) -> Iterator[CycleTime]:
    simulated, lengths = sampled_station(station, plan, chance), _Lengths(chance)
    match method_for(station, chance.as_checked):
        case Method.REPEAT:
            opening, repeated = _pattern(simulated)
            return chain(map(_of_cycle, opening), cycle(map(_of_cycle, repeated)))
        case Method.SUM:
            first, later = (_sums(cycles, lengths) for cycles in _pattern(simulated))
        case Method.LONGEST_PATH:
            # A plan leaves the same modes behind in every cycle, so only the first one differs.
            first, later = _longest_path(simulated, lengths), _longest_path(simulated, lengths)
        case Method.EVENTS:
            return (_of_cycle(simulated.run_cycle()) for _ in count())
    return chain(first(1), chain.from_iterable(later(BLOCK) for _ in count()))


def profile(station: Station, plan: Plan | None, chance: Chance) -> Profile:
    method = method_for(station, chance.as_checked)
    if method not in (Method.REPEAT, Method.SUM):
        ticks = sum(length for length, _ in islice(cycle_stream(station, plan, chance), SAMPLE))
        return Profile(Fraction(ticks) / SAMPLE * chance.grid.tick, exact=False)
    _, repeated = _pattern(sampled_station(station, plan, chance))
    if method is Method.REPEAT:
        means = [Fraction(each.length, SUBTICKS) * chance.grid.tick for each in repeated]
    else:
        means = [sum((time.mean for _, time in _times(each)), Fraction(0)) for each in repeated]
    constant = method is Method.REPEAT and len(set(means)) == 1
    return Profile(sum(means, Fraction(0)) / len(means), exact=True, constant=constant)


def _pattern(simulated: SimulatedStation) -> tuple[list[WorkCycle], list[WorkCycle]]:
    """The cycles after start-up that never return, and those that then repeat with the modes."""
    cycles: dict[Modes, WorkCycle] = {}
    while (modes := simulated.equipment.modes) not in cycles:
        cycles[modes] = simulated.run_cycle()
    start, found = list(cycles).index(modes), list(cycles.values())
    return found[:start], found[start:]


def _of_cycle(work: WorkCycle) -> CycleTime:
    return timed(work.runs)


def timed(runs: Sequence[Run]) -> CycleTime:
    reached: Exact = 0
    unworked: Exact = 0
    for start, end in sorted((run.at + run.changeover, run.at + run.length) for run in runs):
        unworked += max(0, start - reached)
        reached = max(reached, end)
    return float(reached / SUBTICKS), float(unworked / SUBTICKS)


def _times(work: WorkCycle) -> list[tuple[Key, Time]]:
    return [source for run in work.runs for source in sources(run.start).items()]


class _Lengths:
    """The streams of a station's times, for a block of cycles at a time."""

    def __init__(self, chance: Chance) -> None:
        self._chance = chance
        self._streams: dict[Key, Callable[[int], Block]] = {}

    def draw(self, key: Key, time: Time, size: int) -> Block:
        if key not in self._streams:
            self._streams[key] = self._chance.ticks(time, key)
        return self._streams[key](size)


def _pairs(lengths: Block, changeovers: Block) -> Iterator[CycleTime]:
    return zip(lengths.ravel().tolist(), changeovers.ravel().tolist(), strict=True)


def _sums(cycles: Sequence[WorkCycle], lengths: _Lengths) -> Draw:
    """A function that times so many rounds of these cycles."""
    uses: dict[tuple[Key, Time], list[int]] = defaultdict(list)
    for number, work in enumerate(cycles):
        for source in _times(work):
            uses[source].append(number)

    def draw(rounds: int) -> Iterator[CycleTime]:
        sums = {kind: np.zeros((rounds, len(cycles))) for kind in ("operation", "changeover")}
        for (key, time), numbers in uses.items():
            drawn = lengths.draw(key, time, rounds * len(numbers))
            sums[str(key[0])][:, numbers] += drawn.reshape(rounds, -1)
        return _pairs(sums["operation"] + sums["changeover"], sums["changeover"])

    return draw


def _longest_path(simulated: SimulatedStation, lengths: _Lengths) -> Draw:
    """Runs a cycle of a plan, and returns a function that times so many cycles like it."""
    runs = simulated.run_cycle().runs
    awaited = awaited_jobs(simulated, runs)

    def draw(size: int) -> Iterator[CycleTime]:
        starts, ends = [], dict[Place, Block]()
        for run in runs:
            place = run.start.job.place
            own, *links = (lengths.draw(*source, size) for source in sources(run.start).items())
            seized = reduce(np.maximum, (ends[each] for each in awaited[place]), np.zeros(size))
            starts.append(seized + sum(links))
            ends[place] = starts[-1] + own
        return _spans(np.array(starts), np.array(list(ends.values())))

    return draw


def _spans(starts: Block, ends: Block) -> Iterator[CycleTime]:
    """From when each operation's own work starts and ends, by operation and cycle."""
    starts, ends = np.sort(starts, axis=0), np.sort(ends, axis=0)
    return _pairs(ends[-1], starts[0] + np.maximum(0, starts[1:] - ends[:-1]).sum(axis=0))


def awaited_jobs(simulated: SimulatedStation, runs: Sequence[Run]) -> dict[Place, set[Place]]:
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
