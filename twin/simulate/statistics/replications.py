"""Independent runs of a line, in this process or in several."""

import signal
from collections import Counter
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from twin.model.budget import Budget
from twin.simulate.chance import Block
from twin.simulate.line.base import Line, OutOfTimeError
from twin.simulate.line.departures import Departures
from twin.simulate.preparation import LineSetup
from twin.simulate.statistics.sizes import BATCHES, Sizes

_STRIDE = 500
_WORTH_PROCESSES_MICROSECONDS = 3e6
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Replication:
    """`tallies` is by batch, station and column. `steps` has the time that each batch takes on
    each of the waterfall's simpler lines, if they ran. `shifts` counts shifts by their output."""

    tallies: Block
    steps: Block | None
    bottleneck_times: list[float]
    shifts: Counter[int]


Results = Generator[tuple[int, Replication], None, None]


@dataclass(frozen=True)
class Replicator:
    """The first `explained` replications also run the waterfall's simpler lines."""

    setup: LineSetup
    warm_up: int
    parts: int
    explained: int = 0
    counts_shifts: bool = False

    def run(self, number: int, budget: Budget | None = None) -> Replication:
        budget = budget or Budget()
        explains = number < self.explained
        line, simpler = self.setup.lines(number, explains)
        lines: list[Line | Departures] = [line, *simpler]
        starts = [self.warm_up, *[Sizes(self.setup).simpler_warm_up(self.warm_up)] * len(simpler)]
        for each, start in zip(lines, starts, strict=True):
            each.run_until(start, budget)
        line.begin_measuring()
        batches = min(BATCHES, self.parts)
        tallies, clocks = [line.tallies()], [[each.now for each in simpler]]
        for first, last in pairwise(self.parts * batch // batches for batch in range(batches + 1)):
            _advance(lines, starts, range(first, last), budget)
            tallies.append(line.tallies())
            clocks.append([each.now for each in simpler])
        bottleneck_times = line.bottleneck_times()
        if self.counts_shifts:
            # The last part tends to fall in a good shift, so leaving that out would bias the rest.
            line.finish_shift(budget)
        steps = np.diff(clocks, axis=0) if explains else None
        return Replication(np.diff(tallies, axis=0), steps, bottleneck_times, line.calendar.outputs)

    def microseconds(self, numbers: range) -> float:
        sizes = Sizes(self.setup)
        explained = sum(number < self.explained for number in numbers)
        per_part = len(numbers) * sizes.per_part + explained * sizes.per_part_of_steps
        return (self.warm_up + self.parts) * per_part


def _advance(
    lines: list[Line | Departures], starts: list[int], parts: range, budget: Budget
) -> None:
    """The lines keep abreast, because a cycle that they share is stored until all have used it."""
    for made in chain(parts[_STRIDE::_STRIDE], [parts.stop]):
        for line, start in zip(lines, starts, strict=True):
            line.run_until(start + made, budget)


def replicate(replicator: Replicator, numbers: range, budget: Budget) -> list[Replication]:
    """Those that end within the budget, in the order of their numbers."""
    large = replicator.microseconds(numbers) > _WORTH_PROCESSES_MICROSECONDS
    run = _in_processes if large and min(budget.jobs, len(numbers)) > 1 else _here
    done: dict[int, Replication] = {}
    try:
        with closing(run(replicator, numbers, budget)) as results:
            for number, replication in results:
                done[number] = replication
                count = numbers.start + len(done)
                budget.progress(f"Simulating the line: {count} of {numbers.stop} replications")
    except KeyboardInterrupt:
        budget.interrupted.set()
    except OutOfTimeError:
        pass
    return [done[number] for number in sorted(done)]


def _here(replicator: Replicator, numbers: range, budget: Budget) -> Results:
    for number in numbers:
        yield number, replicator.run(number, budget)


def _in_processes(replicator: Replicator, numbers: range, budget: Budget) -> Results:
    # Unlike those of the standard library, loky's workers do not run the caller's script again.
    from loky import ProcessPoolExecutor  # type: ignore[import-untyped]

    workers = min(budget.jobs, len(numbers))
    pool = ProcessPoolExecutor(workers, initializer=_leave_ctrl_c_to_the_parent)
    try:
        running = {pool.submit(replicator.run, number): number for number in numbers}
        while running and not budget.spent:
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    finally:
        pool.shutdown(kill_workers=True)


def _leave_ctrl_c_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
