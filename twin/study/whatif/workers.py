"""Where jobs run: in this process, in local processes, or on a Dask cluster."""

import math
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from dataclasses import dataclass, replace
from typing import Any, Protocol

from twin.model.budget import Budget
from twin.model.comparison import Answer
from twin.study.whatif import jobs
from twin.study.whatif.jobs import Job

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.5
"""For jobs that end with the sweep to hand in what they have."""
_IDLE_SECONDS = 120
"""After which workers leave, on systems where they cannot see that their sweep was killed."""
_FAIR_SHARES = 3
_LEAST_SECONDS = 2.0


@dataclass
class Allowance:
    """A sweep's whole `budget`, and the most seconds for `each` job."""

    budget: Budget
    each: float = math.inf
    _least: float = _LEAST_SECONDS
    _given: float = 0.0

    def seconds(self, rounds_left: float) -> float:
        """Few variants are hard, so each may take a few times its even share."""
        left = self.budget.seconds_left
        share = _FAIR_SHARES / (max(1, rounds_left) + _FAIR_SHARES - 1)
        self._given = min(self.each, left, max(left * share, self._least))
        return self._given

    def learn(self, answer: Answer) -> None:
        """If simulations do not fit their shares, the next get more. Else none would finish and
        be kept, and a repeated sweep would get no further."""
        stations = answer.result.stations
        if answer.status == "cut off" and stations and all(each.proven for each in stations):
            self._least = max(self._least, 2 * self._given)

    def within(self, seconds: float) -> Budget:
        if math.isfinite(self.budget.deadline):
            return self.budget.share(0, at_least=seconds)
        own = Budget.of(seconds, self.budget.jobs, self.budget.progress)
        return replace(own, interrupted=self.budget.interrupted)


class Pool(Protocol):
    """It starts with the first call that needs it."""

    def slots(self) -> int: ...

    def submit(self, job: Job, seconds: float) -> Future[Answer]: ...

    def close(self) -> None: ...


class LocalPool:
    def __init__(self, size: int) -> None:
        self._size = size
        self._executor: Any = None

    def slots(self) -> int:
        if self._executor is None:
            # Unlike those of the standard library, loky's workers do not run the caller's script.
            from loky import ProcessPoolExecutor  # type: ignore[import-untyped]

            self._executor = ProcessPoolExecutor(
                self._size, timeout=_IDLE_SECONDS, initializer=_start_worker
            )
            self._executor.submit(int)  # The first job starts the processes.
        return self._size

    def submit(self, job: Job, seconds: float) -> Future[Answer]:
        self.slots()
        future: Future[Answer] = self._executor.submit(jobs.answer_within, job, seconds)
        return future

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
            self._executor = None


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with, args=[os.getppid()], daemon=True).start()
    jobs.load_engines()


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def here(todo: Sequence[Job], allowance: Allowance) -> Iterator[tuple[Job, Answer]]:
    for done, job in enumerate(todo):
        if allowance.budget.spent:
            return
        budget = allowance.within(allowance.seconds(len(todo) - done))
        yield job, jobs.answer(job, replace(budget, progress=Budget().progress))


class Dispatch:
    """Hands jobs to a pool as slots fall free, so that each is given the time that is left then.

    A local worker that dies takes all running jobs with it. These are tried again one at a time,
    which shows the one to blame.
    """

    def __init__(self, pool: Pool, allowance: Allowance, waiting: Callable[[], None]) -> None:
        self.pool, self.allowance, self.waiting = pool, allowance, waiting
        self._running: dict[Future[Answer], Job] = {}

    def answers(self, todo: Sequence[Job]) -> Iterator[tuple[Job, Answer]]:
        suspects: list[Job] = []
        queue = deque(todo)
        while queue and not self.allowance.budget.spent:
            yield from self._until_broken(queue, suspects)
        for job in suspects:
            again: list[Job] = []
            yield from self._until_broken(deque([job]), again)
            if again:
                reason = "Its worker process died twice, perhaps for lack of memory."
                yield job, jobs.unanswered(job.question, "failed", reason)

    def _until_broken(self, queue: deque[Job], lost: list[Job]) -> Iterator[tuple[Job, Answer]]:
        self._running, give_up = {}, math.inf
        self._fill(queue)
        while self._running and time.monotonic() < give_up:
            if self.allowance.budget.spent:
                give_up = min(give_up, time.monotonic() + _GRACE_SECONDS)
            done = wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done
            broken = [each for each in done if isinstance(_error(each), BrokenExecutor)]
            ended = {future: self._running.pop(future) for future in done.difference(broken)}
            if not broken:
                self._fill(queue)
            for future, job in ended.items():
                error = _error(future)
                yield job, jobs.failure(job.question, error) if error else future.result()
            if broken:
                lost += self._running.values()
                self.pool.close()
                return
            self.waiting()

    def _fill(self, queue: deque[Job]) -> None:
        slots = self.pool.slots()
        while queue and len(self._running) < slots and not self.allowance.budget.spent:
            seconds = self.allowance.seconds((len(queue) + len(self._running)) / slots)
            job = queue.popleft()
            try:
                future = self.pool.submit(job, seconds)
            except BrokenExecutor as error:
                future = Future()
                future.set_exception(error)
            self._running[future] = job


def _error(future: Future[Answer]) -> BaseException | None:
    return CancelledError("the pool gave it up") if future.cancelled() else future.exception()
