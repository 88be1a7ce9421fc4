"""Independent runs of a line, in this process or in several."""

import signal
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, wait
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from twin.model.budget import Budget
from twin.simulate.chance import Block
from twin.simulate.line import OutOfTimeError
from twin.simulate.preparation import LineSetup

Results = Generator[tuple[int, Block], None, None]

BATCHES = 10

_WORTH_PROCESSES_MICROSECONDS = 3e6
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Replicator:
    setup: LineSetup
    warm_up: int
    parts: int

    def run(self, replication: int, budget: Budget | None = None) -> Block:
        """The tallies of consecutive batches of parts after the warm-up, by batch and station."""
        line, budget = self.setup.line(replication), budget or Budget()
        batches = min(BATCHES, self.parts)
        edges = []
        for batch in range(batches + 1):
            line.run_until(self.warm_up + self.parts * batch // batches, budget)
            edges.append(line.tallies())
        return np.diff(edges, axis=0)


def replicate(replicator: Replicator, count: int, budget: Budget) -> list[Block]:
    """The replications that end within the budget, in the order of their numbers."""
    parts = count * (replicator.warm_up + replicator.parts)
    large = parts * replicator.setup.microseconds_per_part > _WORTH_PROCESSES_MICROSECONDS
    run = _in_processes if large and min(budget.jobs, count) > 1 else _here
    done: dict[int, Block] = {}
    try:
        with closing(run(replicator, count, budget)) as results:
            for number, tallies in results:
                done[number] = tallies
                budget.progress(f"Simulating the line: {len(done)} of {count} replications")
    except KeyboardInterrupt:
        budget.interrupted.set()
    except OutOfTimeError:
        pass
    return [done[number] for number in sorted(done)]


def _here(replicator: Replicator, count: int, budget: Budget) -> Results:
    for number in range(count):
        yield number, replicator.run(number, budget)


def _in_processes(replicator: Replicator, count: int, budget: Budget) -> Results:
    # Unlike those of the standard library, loky's workers do not run the caller's script again.
    from loky import ProcessPoolExecutor  # type: ignore[import-untyped]

    pool = ProcessPoolExecutor(min(budget.jobs, count), initializer=_leave_ctrl_c_to_the_parent)
    try:
        running = {pool.submit(replicator.run, number): number for number in range(count)}
        while running and not budget.spent:
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    finally:
        pool.shutdown(kill_workers=True)


def _leave_ctrl_c_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
