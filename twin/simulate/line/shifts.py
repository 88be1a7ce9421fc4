"""Shifts, one after the other, on a clock from which the breaks are cut out."""

import math
from collections import Counter
from collections.abc import Sequence


class Calendar:
    """Each break is its start within the shift and its duration. `outputs` counts the shifts
    that have ended by their number of parts."""

    def __init__(self, length: float = math.inf, breaks: Sequence[tuple[float, float]] = ()):
        self._length, self._breaks = length, breaks
        self._running_time = length - sum(duration for _, duration in breaks)
        self.begin(0.0)

    def begin(self, now: float) -> None:
        self.outputs: Counter[int] = Counter()
        self.shift_end = now + self._running_time
        self._origin, self._made = now, 0

    def count_part(self, now: float) -> None:
        """One that leaves as a shift ends belongs to that shift."""
        while now > self.shift_end:
            self.end_shift()
        self._made += 1

    def end_shift(self) -> None:
        self.outputs[self._made] += 1
        self.shift_end += self._running_time
        self._made = 0

    def running(self, now: float, duration: float) -> float:
        """How much running time is taken by something that starts now and ignores breaks."""
        if not self._breaks:
            return duration
        start = (now - self._origin) % self._running_time
        shifts, end = divmod(self._with_breaks(start) + duration, self._length)
        paused = sum(min(max(end - at, 0), length) for at, length in self._breaks)
        return max(0.0, shifts * self._running_time + end - paused - start)

    def _with_breaks(self, time: float) -> float:
        for at, duration in self._breaks:
            if time > at:
                time += duration
        return time
