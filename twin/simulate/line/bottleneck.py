"""The active period method of Roser, Nakano and Tanaka, in constant memory.

A station is active while it works or is repaired. At each instant, the bottleneck is the station
whose uninterrupted active period around that instant is the longest.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence

Period = tuple[float, float]


class Bottlenecks:
    """`times` tells how long each station has been the bottleneck since `origin`."""

    def __init__(self, stations: int, origin: float = 0.0) -> None:
        self.times = [0.0] * stations
        self._origin = self._credited = self._reached = origin
        # Periods that reach beyond `_credited`: each ends later and is shorter than the one before.
        self._contenders: deque[tuple[float, float, list[int]]] = deque()

    def add(self, periods: Sequence[Iterable[Period]], horizon: float) -> None:
        """Takes each station's periods. `horizon` is the start of the oldest one still under way,
        which will contain all that have begun since. A period may be given again."""
        owners: dict[Period, list[int]] = defaultdict(list)
        origin, horizon = self._origin, max(horizon, self._origin)
        for position, own in enumerate(periods):
            for start, end in own:
                if end > self._reached and (start := max(start, origin)) < horizon:
                    owners[start, -end].append(position)
        for start, negated_end in sorted(owners):
            if -negated_end > self._reached:
                self._contend(start, -negated_end, owners[start, negated_end])

    def finish(self) -> list[float]:
        self._credit(self._reached)
        return self.times

    def _contend(self, start: float, end: float, positions: list[int]) -> None:
        self._credit(start)
        while self._contenders and self._contenders[-1][0] <= end - start:
            self._contenders.pop()
        self._contenders.append((end - start, end, positions))
        self._reached = end

    def _credit(self, until: float) -> None:
        """Stations with the very same period share it."""
        while self._contenders and self._credited < until:
            _, end, positions = self._contenders[0]
            if end <= until:
                self._contenders.popleft()
            stop = min(end, until)
            for position in positions:
                self.times[position] += (stop - self._credited) / len(positions)
            self._credited = stop
        self._credited = until
