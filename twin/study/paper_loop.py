"""The paper's loop: balance, check the stations from the most loaded down, correct, repeat.

It always ends. Task times only rise, and after a correction a station's tasks add up to at least
its checked time, so that no set of tasks can exceed its estimate twice on the same equipment.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice

from twin.balance import balance_line, optimal_assignments
from twin.check.bounds import time_alone
from twin.model.budget import Budget
from twin.model.errors import LimitError, NoLineError
from twin.model.outcomes import Balance, CheckedLine, StationCheck
from twin.model.results import LoopStep, Outcome
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.units import Grid, format_time
from twin.study.checking import Checker
from twin.study.summaries import number

MAX_ROUNDS = 12


@dataclass
class PaperLoop:
    """`lines` has each round's line, and after it the better ones among at most so many
    `alternatives`. `times` are the tasks' estimates, as corrected so far."""

    scenario: Scenario
    checker: Checker
    alternatives: int
    round: int = 0
    steps: list[LoopStep] = field(default_factory=list)
    lines: list[CheckedLine] = field(default_factory=list)
    times: dict[str, Fraction] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def run(self, first: Balance, budget: Budget) -> None:
        self.times = {task.id: task.time for task in self.scenario.tasks}
        balance: Balance | None = first
        while balance is not None:
            self.round += 1
            stations = self.scenario.stations(balance.assignment, balance.copies)
            line = self.checker.line(stations, budget.share(0.7))
            self.lines.append(line)
            again = line.pace_at_least > balance.cycle_time
            self._record(line, again)
            self._try_alternatives(balance, budget.share(0.5 if again else 1))
            balance = self._rebalance(line, budget.share(0.5)) if again else None

    def _try_alternatives(self, balance: Balance, budget: Budget) -> None:
        """Lines that are equally good on the estimates can differ once checked."""
        if not self.alternatives:
            return
        optima = optimal_assignments(self.scenario.with_times(self.times), balance, budget)
        to_beat, tried = self.lines[-1].pace, 0
        try:
            for assignment in islice(optima, 1, self.alternatives + 1):
                tried += 1
                budget.progress(f"Checking equally good line {tried} of phase 1")
                stations = self.scenario.stations(assignment, balance.copies)
                if all(
                    self._beats(s, to_beat, budget) for s in sorted(stations, key=self._load)[::-1]
                ):
                    self.lines.append(self.checker.line(stations, budget))
                    to_beat = self.lines[-1].pace
        except LimitError:
            self.notes.append(f"The time limit came after {tried} of phase 1's equally good lines.")

    def _beats(self, station: Station, cycle_time: Fraction | None, budget: Budget) -> bool:
        worst = self.checker.station(station, budget.share(0.2)).pace(station)
        return worst is not None and (cycle_time is None or worst < cycle_time)

    def _load(self, station: Station) -> Fraction:
        """Per part, like a checked pace."""
        return sum((self.times[task.id] for task in station.tasks), Fraction(0)) / station.copies

    def _record(self, line: CheckedLine, again: bool) -> None:
        pairs = sorted(line.pairs, key=lambda pair: -self._load(pair[0]))
        longest = Fraction(0)
        for rank, (station, check) in enumerate(pairs, 1):
            load = self._load(station)
            pace = check.pace(station)
            longest = max(longest, pace or longest)
            following = pairs[rank][0] if rank < len(pairs) else None
            if following is not None and self._load(following) <= longest:
                following = None
            self.steps.append(
                LoopStep(
                    round=self.round,
                    station=station.name,
                    tasks=tuple(task.id for task in station.tasks),
                    estimate=float(load),
                    checked_time=number(pace),
                    outcome=_outcome(load, station, check),
                    message=self._message(station, check, following, again),
                )
            )

    def _message(
        self,
        station: Station,
        check: StationCheck,
        next_critical: Station | None,
        again: bool,
    ) -> str:
        load, pace = self._load(station), check.pace(station)
        outcome = _outcome(load, station, check)
        if pace is None or outcome == "undecided":
            return check.explanation or ""
        if outcome == "confirmed":
            return "The detailed model gives exactly the estimate."
        if outcome == "reduced":
            saving = format_time(load - pace, self.scenario.unit)
            then = f" Now {next_critical.name} is critical." if next_critical else ""
            return f"It needs {saving} less than estimated.{then}"
        excess = format_time(check.pace_at_least(station) - load, self.scenario.unit)
        then = (
            "Its tasks' times are corrected, and the line is balanced again."
            if again
            else "That still fits the planned cycle time."
        )
        return f"It needs {'' if check.proven else 'at least '}{excess} more than estimated. {then}"

    def _rebalance(self, line: CheckedLine, budget: Budget) -> Balance | None:
        if self.round == MAX_ROUNDS or budget.spent:
            cause = "at the time limit" if budget.spent else f"after {MAX_ROUNDS} rounds"
            self.notes.append(f"The loop stopped {cause}, with estimates still exceeded.")
            return None
        for station, check in line.pairs:
            self._correct(replace(station, copies=1), check.pace_at_least(station) * station.copies)
        try:
            return balance_line(self.scenario.with_times(self.times), budget)
        except (NoLineError, LimitError) as error:
            self.notes.append(f"No line was found on the corrected task times. {error}")
            return None

    def _correct(self, station: Station, needed: Fraction) -> None:
        """First the tasks that outlast their estimate by themselves, then all in proportion."""
        ids = [task.id for task in station.tasks]
        alone = {task.id: time_alone(station, task) for task in station.tasks}
        tick = Grid.fitting([needed, *alone.values(), *(self.times[id] for id in ids)]).tick
        shortfalls = [max(alone[id] - self.times[id], Fraction(0)) for id in ids]
        missing = needed - self._load(station)
        if missing > 0 and any(shortfalls):
            self._spread(min(missing, sum(shortfalls, Fraction(0))), ids, shortfalls, tick)
        missing = needed - self._load(station)
        if missing > 0:
            self._spread(missing, ids, [self.times[id] or tick for id in ids], tick)

    def _spread(
        self, extra: Fraction, ids: Sequence[str], weights: Sequence[Fraction], tick: Fraction
    ) -> None:
        """In whole ticks that add up to `extra`."""
        total, reached, given = sum(weights), Fraction(0), Fraction(0)
        for id, weight in zip(ids, weights, strict=True):
            reached += weight
            share = round(extra * reached / total / tick) * tick - given
            self.times[id] += share
            given += share


def _outcome(load: Fraction, station: Station, check: StationCheck) -> Outcome:
    if check.stuck or check.pace_at_least(station) > load:
        return "exceeded"
    if (pace := check.pace(station)) is not None and pace < load:
        return "reduced"
    return "confirmed" if check.proven else "undecided"
