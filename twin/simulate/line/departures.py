"""When good parts leave a line, and nothing else: all that the waterfall's simpler lines need.

Without statistics or breaks, each time follows from earlier ones, which is several times quicker
than events. Tests hold both recursions against the lines in SimPy.
"""

from collections import deque
from collections.abc import Iterator, Sequence

from twin.model.budget import Budget
from twin.simulate.line.base import OutOfTimeError
from twin.simulate.line.stage import Stage, move_time


class Departures:
    """`now` is when the latest good part left. A line with a `pace` is paced."""

    def __init__(self, stages: Sequence[Stage], pace: float | None = None) -> None:
        self.now, self._made = 0.0, 0
        self._times = _free_flow(stages) if pace is None else _paced(stages, pace)

    def run_until(self, parts: int, budget: Budget) -> None:
        while self._made < parts:
            if budget.spent:
                raise OutOfTimeError
            self.now = next(self._times)
            self._made += 1


def _stays(stage: Stage) -> Iterator[tuple[float, bool]]:
    """How long each part takes, repairs included, and whether it is scrap."""
    uptime = next(stage.uptimes)
    for (length, _), rejected in zip(stage.cycles, stage.rejects, strict=False):
        uptime -= length
        while uptime < 0:
            length += next(stage.repairs)
            uptime += next(stage.uptimes)
        yield length, rejected


def _free_flow(stages: Sequence[Stage]) -> Iterator[float]:
    """A part leaves once it is done, and the one a buffer and a station ahead has moved on."""
    places = [1, *(stage.buffer_after + 1 for stage in stages[:-1])]
    left = [deque([0.0], maxlen=count) for count in places]
    transfers = [*(stage.transfer_after for stage in stages[:-1]), 0.0]
    ahead = [*left[1:], deque([0.0])]
    stations = list(zip(map(_stays, stages), left, ahead, transfers, strict=True))
    while True:
        time = 0.0
        for stays, own, following, transfer in stations:
            length, rejected = next(stays)
            time = (time if time > own[-1] else own[-1]) + length
            if rejected:
                own.append(time)
                break
            if following[0] > time:
                time = following[0]
            own.append(time)
            time += transfer
        else:
            yield time


def _paced(stages: Sequence[Stage], pace: float) -> Iterator[float]:
    stays, move = [_stays(stage) for stage in stages], move_time(stages)
    time, holding = 0.0, [False] * len(stages)
    while True:
        holding, longest = [True, *holding[:-1]], max(0.0, pace - move)
        for position, held in enumerate(holding):
            if held:
                length, rejected = next(stays[position])
                longest, holding[position] = max(longest, length), not rejected
        time += longest + move
        if holding[-1]:
            yield time
