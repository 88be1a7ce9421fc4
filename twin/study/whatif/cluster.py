"""Jobs on a Dask cluster, which itself runs a job again when its worker dies."""

import time
from concurrent.futures import Future
from typing import Any

from twin.model.comparison import Answer
from twin.model.errors import InputError
from twin.study.whatif import jobs
from twin.study.whatif.edition import edition
from twin.study.whatif.jobs import Job

CONNECT_SECONDS = 10.0
WORKER_SECONDS = 60.0
_COUNT_EVERY = 1.0


class DaskPool:
    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None
        self._threads, self._counted, self._last_seen = 0, -_COUNT_EVERY, 0.0

    def slots(self) -> int:
        """Workers come and go. With none, one job waits for them, but not for ever."""
        if self._client is None:
            self._connect()
        if (now := time.monotonic()) - self._counted >= _COUNT_EVERY:
            try:
                self._threads, self._counted = sum(self._client.nthreads().values()), now
            except (OSError, RuntimeError) as error:
                raise self._error(f"was lost: {error}") from None
        if self._threads:
            self._last_seen = now
        elif now - self._last_seen > WORKER_SECONDS:
            raise self._error(f"has had no worker for {WORKER_SECONDS:g} s")
        return max(1, self._threads)

    def submit(self, job: Job, seconds: float) -> Future[Answer]:
        executor = self._client.get_executor(pure=False)
        # Dask would take a dataclass among the arguments apart, but leaves a callable whole.
        future: Future[Answer] = executor.submit(_Task(job, seconds))
        return future

    def close(self) -> None:
        if self._client is not None:
            self._client.close()
            self._client = None

    def _connect(self) -> None:
        try:
            from distributed import Client
        except ImportError:
            remedy = "Install it with: pip install distributed"
            raise InputError("--scheduler needs Dask.", remedy) from None
        try:
            self._client = Client(self._address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError) as error:
            raise self._error(f"cannot be reached: {error}") from None
        self._last_seen = time.monotonic()

    def _error(self, what: str) -> InputError:
        remedy = "Check the address and the cluster. Finished variants are kept."
        return InputError(f"The Dask scheduler {what}.", remedy, self._address)


class _Task:
    def __init__(self, job: Job, seconds: float) -> None:
        self.job, self.seconds, self.edition = job, seconds, edition()

    def __call__(self) -> Answer:
        if edition() != self.edition:
            reason = (
                "Its Dask worker has other versions of twin or its libraries. Install the same."
            )
            return jobs.unanswered(self.job.question, "failed", reason)
        return jobs.answer_within(self.job, self.seconds)
