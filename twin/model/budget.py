"""The time and the cores that a piece of work may use, and where it reports its progress."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from typing import TypeVar

_Found = TypeVar("_Found")
_POLL_SECONDS = 0.02


def _silent(message: str) -> None:
    """Progress goes nowhere unless a caller asks for it."""


@dataclass
class _Clock:
    """The monotonic clock, less the time that does not count."""

    uncounted: float = 0.0

    def now(self) -> float:
        return time.monotonic() - self.uncounted


@dataclass(frozen=True)
class Budget:
    """Work that runs out of budget returns the best that it has, with a bound.

    Work that catches Ctrl-C sets `interrupted`, which all shares of a budget have in common,
    so that whatever follows winds up as well.
    """

    deadline: float = math.inf
    jobs: int = 1
    progress: Callable[[str], None] = _silent
    interrupted: threading.Event = field(default_factory=threading.Event)
    _clock: _Clock = field(default_factory=_Clock)

    @classmethod
    def of(
        cls, seconds: float, jobs: int = 1, progress: Callable[[str], None] | None = None
    ) -> "Budget":
        return cls(time.monotonic() + seconds, jobs, progress or _silent)

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.interrupted.is_set() else max(0.0, self.deadline - self._clock.now())

    @property
    def spent(self) -> bool:
        return self.seconds_left == 0

    def share(self, fraction: float, at_least: float = 0.0) -> "Budget":
        """For one step, leaving the rest to later steps. `at_least` is in seconds, if so many are
        left: a step that is cut off just short of its end has wasted all that it got."""
        left = self.seconds_left
        return replace(self, deadline=self._clock.now() + min(left, max(left * fraction, at_least)))

    def watch(self, work: Callable[[], _Found], stop: Callable[[], None]) -> _Found:
        """For a solver that blocks: it runs in a thread, and this one stays free for Ctrl-C."""
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(work)
            while not running.done():
                try:
                    if self.spent:
                        stop()  # Again and again: a solver that is just starting misses it.
                    wait([running], _POLL_SECONDS)
                except KeyboardInterrupt:
                    self.interrupted.set()
        return running.result()

    def refund(self, seconds: float) -> None:
        """For compiling on first use, which would else eat a limit meant for the work."""
        self._clock.uncounted += seconds
