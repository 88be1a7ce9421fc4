"""A station on the durations and choices of a witness."""

from collections.abc import Sequence
from fractions import Fraction

from twin.model.plans import Activity, Cycle, Plan, Step, Witness
from twin.model.stations import Station
from twin.model.times import span
from twin.model.units import format_number
from twin.simulate.errors import ReplayError, Stuck
from twin.simulate.jobs import Place, Run, Start, place_of
from twin.simulate.machines import Equipment
from twin.simulate.products import by_product
from twin.simulate.station import SimulatedStation


def replay(
    station: Station, plan: Plan | None, witness: Witness, products: Sequence[int] = ()
) -> Witness:
    """What the station does, in exact fractions, when its operations take as long as witnessed.

    The `any` planner also makes the witness's choices. Start times are never read, so the result
    equals the witness only if that keeps the rules. Raises `ReplayError` if the witness cannot be
    followed at all, and `Stuck` if it can and its last cycle gets stuck.

    A mixed station needs the `products` of the cycles, as a cycle may have no step to name one.
    """
    script, equipment = _Script(station.name), Equipment(station)
    simulated = [
        SimulatedStation(*work, script.timing, script.choice, equipment)
        for work in by_product(station, plan)
    ]
    order = products if station.mix else [0] * len(witness)
    happened = []
    for number, (cycle, product) in enumerate(zip(witness, order, strict=True), start=1):
        script.load(number, cycle)
        try:
            runs = simulated[product].run_cycle().runs
        except Stuck:
            script.require_all_started()
            if number < len(witness):
                raise script.error("the station gets stuck, but the witness goes on") from None
            raise
        script.require_all_started()
        happened.append(_activities(runs, cycle, product))
    return tuple(happened)


class _Script:
    """The activities of one cycle that have not started yet, in the witness's order."""

    def __init__(self, station: str) -> None:
        self._station = station
        self._cycle = 0
        self._left: dict[Place, Activity[Fraction]] = {}

    def load(self, number: int, cycle: Cycle[Fraction]) -> None:
        self._cycle = number
        for activity in cycle:
            place = place_of(activity.step)
            if place in self._left:
                raise self.error(f"the witness lists {_named(place)} twice")
            self._left[place] = activity

    def choice(self, starts: Sequence[Start]) -> Start:
        if not self._left:
            raise self._missing(starts[0].job.place)
        place, activity = next(iter(self._left.items()))
        for start in starts:
            if start.job.place == place and start.unit.number == activity.step.unit:
                return start
        raise self.error(
            f"the witness goes on with {_named(place)} on unit {activity.step.unit + 1}, which "
            f"cannot start, while {_named(starts[0].job.place)} can and may not be kept waiting"
        )

    def timing(self, start: Start) -> tuple[Fraction, Fraction]:
        job, _, chain = start
        if job.place not in self._left:
            raise self._missing(job.place)
        activity = self._left.pop(job.place)
        length = activity.end - activity.start
        shortest, longest = span(job.operation.time)
        low, high = shortest + chain.shortest, longest + chain.longest
        if not low <= length <= high:
            raise self.error(
                f"{_named(job.place)} takes {format_number(length, 12)} in the witness, but the "
                f"model allows {format_number(low, 12)} to {format_number(high, 12)}"
            )
        # The rules leave open how a length divides, so the witnessed share stands where it can.
        changeover = max(activity.changeover, chain.shortest, length - longest)
        return min(changeover, chain.longest, length - shortest), length

    def require_all_started(self) -> None:
        if self._left:
            place = next(iter(self._left))
            raise self.error(f"the witness runs {_named(place)}, which the station never starts")

    def error(self, cause: str) -> ReplayError:
        return ReplayError(f"Station {self._station}, cycle {self._cycle}: {cause}.")

    def _missing(self, place: Place) -> ReplayError:
        return self.error(f"the station starts {_named(place)}, which the witness lacks")


def _named(place: Place) -> str:
    task, route, index = place
    return f"operation {index + 1} of task {task}" + (f" (route {route + 1})" if route else "")


def _activities(runs: Sequence[Run], witnessed: Cycle[Fraction], product: int) -> Cycle[Fraction]:
    """In order of time. Those that start together are listed as in the witness, to compare."""
    position = {place_of(activity.step): index for index, activity in enumerate(witnessed)}
    return tuple(
        Activity(
            Step(*start.job.place, start.unit.number, product),
            Fraction(at),
            Fraction(changeover),
            Fraction(at + length),
        )
        for start, at, changeover, length in sorted(
            runs, key=lambda run: (run.at, position[run.start.job.place])
        )
    )
