"""The time and the cores that a piece of work may use, and where it reports its progress."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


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

    def share(self, fraction: float) -> "Budget":
        """A budget for one step, which leaves the rest of the time to later steps."""
        return replace(self, deadline=self._clock.now() + self.seconds_left * fraction)

    def refund(self, seconds: float) -> None:
        """For compiling on first use, which would else eat a limit meant for the work."""
        self._clock.uncounted += seconds
