"""How much to simulate. It follows from the line alone, so every computer runs the same parts."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import compress

from twin.model.stations import Station
from twin.simulate.preparation import LineSetup
from twin.simulate.products import order_matters, round_length
from twin.simulate.short_cuts import Method

# Rough microseconds: constants, not timings.
_PER_STATION, _PER_PACED_STATION, _PER_DEPARTURE = 3.0, 6.0, 0.5
_PER_OPERATION = {Method.REPEAT: 0, Method.SUM: 0.05, Method.LONGEST_PATH: 0.1, Method.EVENTS: 30}
_PER_RERUN = {Method.REPEAT: 0, Method.SUM: 1, Method.LONGEST_PATH: 3, Method.EVENTS: 30}
_USUAL_REPLICATION, _DEAREST_REPLICATION = 150_000, 700_000
_PILOT, _WATERFALL = 1_000_000, 2_000_000

BATCHES = 10

_USUAL_REPLICATIONS, _FEW_REPLICATIONS = 10, 5
_FEWEST_PARTS, _AMPLE_PARTS, _USUAL_PARTS = 200, 1000, 5000
_AMPLE_STEPWISE_PARTS = 400
"""Where a station must run event by event, a part costs about ten times as much."""
_WANTED_FAILURES = 100
_SHORTEST_PILOT, _LONGEST_PILOT = 400, 20_000
_FEWEST_EXPLAINED = 3
_REPEATING_PARTS = math.lcm(*range(1, 11))
"""Holds a whole number of rounds of any pattern of up to ten cycles."""


class Sizes:
    """`visits` are each station's cycles per good part. `per_part` is what one costs to simulate,
    and `per_part_of_steps` what the waterfall adds to that."""

    def __init__(self, setup: LineSetup) -> None:
        self.setup = setup
        self.visits: list[float] = []
        for station in reversed(setup.stations):
            self.visits.insert(0, (self.visits or [1.0])[0] / float(1 - station.scrap))
        moving = _PER_STATION if setup.pace is None else _PER_PACED_STATION
        drawing = list(map(_per_cycle, setup.stations, setup.methods))
        self.per_part = sum(
            visits * (moving + cost) for cost, visits in zip(drawing, self.visits, strict=True)
        )
        per_step = (moving if setup.has_copies else _PER_DEPARTURE) * len(setup.stations)
        per_step += sum(compress(drawing, setup.reordered))
        self.per_part_of_steps = per_step * len(setup.effects[1:])
        buffers = [station.buffer_after for station in setup.stations[:-1] if setup.pace is None]
        self._places = sum(station.copies for station in setup.stations) + sum(buffers)
        self._paces = [
            each.mean / station.copies
            for station, each in zip(setup.stations, setup.profiles, strict=True)
        ]

    @property
    def replications(self) -> int:
        """Each repeats the warm-up, so a long line is better served by few."""
        dear = self.shortest_warm_up(_AMPLE_PARTS) * self.per_part > _USUAL_REPLICATION
        return _FEW_REPLICATIONS if dear else _USUAL_REPLICATIONS

    def parts(self, replications: int) -> int:
        """Plenty where they are cheap; where they are dear, those that the failures need."""
        if self.setup.deterministic:
            return self._whole_rounds() if self.setup.exact else self._rounds_in_each_batch()
        cheap = min(_USUAL_PARTS, _USUAL_REPLICATION / (self.per_part + self.per_part_of_steps))
        if self.setup.as_checked:
            return max(_FEWEST_PARTS, _round(cheap, math.floor))
        stepwise = Method.EVENTS in self.setup.methods
        ample = _AMPLE_STEPWISE_PARTS if stepwise else _AMPLE_PARTS
        needed = _round(max(ample, self._for_failures() / replications), math.ceil)
        affordable = _DEAREST_REPLICATION / self.per_part - self.shortest_warm_up(_AMPLE_PARTS)
        return _round(max(_FEWEST_PARTS, cheap, min(needed, affordable)), math.floor)

    def pilot(self, parts: int) -> int:
        """The most parts that the search for the warm-up may run."""
        wanted = max(2 * _USUAL_PARTS, 4 * self._places)
        return min(
            max(2 * parts, _SHORTEST_PILOT, min(wanted, int(_PILOT / self.per_part))),
            _LONGEST_PILOT,
        )

    def shortest_warm_up(self, most: int) -> int:
        """Until as many parts have gone through as the line holds."""
        return min(math.ceil(self._places / self.visits[0]), most)

    def simpler_warm_up(self, warm_up: int) -> int:
        """For the waterfall's lines, which may lack the scrap that empties the real one."""
        return max(warm_up, min(self._places, round(warm_up * self.visits[0])))

    def explained(self, parts: int) -> int:
        """How many replications the waterfall can afford."""
        return max(_FEWEST_EXPLAINED, int(_WATERFALL / max(1, parts * self.per_part_of_steps)))

    def counts_shifts(self, parts: int) -> bool:
        """Not if one shift is far longer than a replication."""
        shift, slowest = self.setup.shift, max(self._paces)
        cycle = max(slowest, self.setup.pace or 0)
        affordable = max(3 * parts, _USUAL_REPLICATION / self.per_part)
        return shift is not None and shift.running_time <= affordable * cycle

    def _for_failures(self) -> float:
        setup = self.setup
        return max(
            (
                _WANTED_FAILURES * float(station.failures.mtbf.mean / each.mean) / visits
                for station, each, visits in zip(
                    setup.stations, setup.profiles, self.visits, strict=True
                )
                if station.failures and each.mean
            ),
            default=0,
        )

    def _whole_rounds(self) -> int:
        """Where every cycle is the same, a long line needs no room for patterns."""
        parts, burst = _REPEATING_PARTS, self._burst()
        if self.setup.shift is None and all(each.constant for each in self.setup.profiles):
            affordable = max(_FEWEST_PARTS, _DEAREST_REPLICATION / self.per_part)
            parts = parts if affordable >= parts else _round(affordable, math.floor)
        return math.ceil(parts / burst) * burst

    def _rounds_in_each_batch(self) -> int:
        """If the line repeats itself as expected, the batches agree and intervals have no width."""
        copies = math.lcm(*(station.copies for station in self.setup.stations))
        pattern = math.lcm(round_length(self.setup.mix) * copies, self._burst())
        fitting = (rounds * pattern for rounds in (12, 2, 1) if rounds * pattern <= _AMPLE_PARTS)
        batch = next(fitting, _AMPLE_PARTS)
        return math.ceil(_REPEATING_PARTS / (BATCHES * batch)) * BATCHES * batch

    def _burst(self) -> int:
        """A transfer that limits the line lets its parts through in bursts, one for each place."""
        stations, profiles = self.setup.stations, self.setup.profiles
        limits: list[tuple[Fraction, int]] = [(max(self._paces), 1)]
        for station, following, cycle in zip(stations, stations[1:], profiles[1:], strict=False):
            places = station.buffer_after + following.copies
            limits.append(((station.transfer_after + cycle.mean) / places, places))
        return max(limits, key=lambda limit: limit[0])[1]


def _per_cycle(station: Station, method: Method) -> float:
    costs = _PER_RERUN if order_matters(station) else _PER_OPERATION
    return costs[method] * sum(len(task.routes[0]) for task in station.tasks)


def _round(number: float, whole: Callable[[float], int]) -> int:
    """To one significant digit."""
    power: int = 10 ** max(0, math.floor(math.log10(number)))
    return whole(number / power) * power
