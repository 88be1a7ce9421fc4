"""When good parts leave a line, and nothing else: all that the waterfall's simpler lines need.

Without statistics, breaks or copies, each time follows from earlier ones, which is several times
quicker than events. Tests hold both recursions against the lines in SimPy.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import repeat

from twin.model.budget import Budget
from twin.simulate.line.base import OutOfTimeError
from twin.simulate.line.stage import Stage, Streams, move_time


class Departures:
    """`now` is when the latest good part left. A line with a `pace` is paced."""

    def __init__(
        self,
        stages: Sequence[Stage],
        pace: float | None = None,
        launches: Iterator[int] | None = None,
    ) -> None:
        self.now, self._made = 0.0, 0
        order = launches or repeat(0)
        self._times = _free_flow(stages, order) if pace is None else _paced(stages, pace, order)

    def run_until(self, parts: int, budget: Budget) -> None:
        while self._made < parts:
            if budget.spent:
                raise OutOfTimeError
            self.now = next(self._times)
            self._made += 1


def _stay(stage: Stage) -> Callable[[int], tuple[float, bool]]:
    """From the next part's product: how long it takes, repairs included, and if it is scrap."""
    (streams,) = stage.copies
    stays = _stays(streams)
    next(stays)
    return stays.send


def _stays(streams: Streams) -> Generator[tuple[float, bool], int, None]:
    cycles, uptime = streams.cycles, next(streams.uptimes)
    product = yield 0.0, False
    for rejected in streams.rejects:
        length, _ = next(cycles[product])
        uptime -= length
        while uptime < 0:
            length += next(streams.repairs)
            uptime += next(streams.uptimes)
        product = yield length, rejected


def _free_flow(stages: Sequence[Stage], launches: Iterator[int]) -> Iterator[float]:
    """A part leaves once it is done, and the one a buffer and a station ahead has moved on."""
    places = [1, *(stage.buffer_after + 1 for stage in stages[:-1])]
    left = [deque([0.0], maxlen=count) for count in places]
    transfers = [*(stage.transfer_after for stage in stages[:-1]), 0.0]
    ahead = [*left[1:], deque([0.0])]
    stations = list(zip(map(_stay, stages), left, ahead, transfers, strict=True))
    for product in launches:
        time = 0.0
        for stay, own, following, transfer in stations:
            length, rejected = stay(product)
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


def _paced(stages: Sequence[Stage], pace: float, launches: Iterator[int]) -> Iterator[float]:
    stays, move, time = [_stay(stage) for stage in stages], move_time(stages), 0.0
    products: list[int | None] = [None] * len(stages)
    for launched in launches:
        products, longest = [launched, *products[:-1]], max(0.0, pace - move)
        for position, product in enumerate(products):
            if product is not None:
                length, rejected = stays[position](product)
                longest, products[position] = max(longest, length), None if rejected else product
        time += longest + move
        if products[-1] is not None:
            yield time
