"""Whether a line meets its target, and why, in a sentence."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from twin.model.flow import LineFlow
from twin.model.outcomes import Balance, CheckedLine
from twin.model.placement import breaks_only_row_order, placement_problems
from twin.model.results import Verdict
from twin.model.scenario import Scenario, Target
from twin.model.stations import Station
from twin.model.units import format_time

_ROW_ORDER_DOUBT = (
    "The table gives no precedence, and its stations do not follow the order of its rows. "
    "Add the predecessors, or give --free-order if that order does not matter."
)
_ROUNDING = 1e-9


class Judgement(NamedTuple):
    verdict: Verdict | None
    reason: str


class Judge:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.unit = scenario, scenario.unit
        self.target = scenario.target or Target()
        self.takt = self.target.takt

    def _time(self, value: Fraction | float, digits: int = 6) -> str:
        return format_time(value, self.unit, digits)

    def _given(self, verdict: Verdict, reason: str) -> Judgement:
        """There is no verdict without a target."""
        aimed = self.takt is not None or self.target.stations is not None
        return Judgement(verdict if aimed else None, reason)

    def _against_takt(self, finding: str, at_least: Fraction, at_most: Fraction) -> Judgement:
        if self.takt is None:
            return self._given("meets", f"{finding}.")
        takt = f"the takt of {self._time(self.takt)}"
        if at_most <= self.takt:
            return Judgement("meets", f"{finding}, within {takt}.")
        if at_least > self.takt:
            return Judgement("misses", f"{finding}, over {takt}.")
        return Judgement("undecided", f"{finding}. Whether {takt} can be kept is undecided.")

    def balance(self, balance: Balance) -> Judgement:
        finding = (
            f"On the coarse times, {_stations(balance.size)} a cycle time of "
            f"{self._time(balance.cycle_time)}"
        )
        return self._against_takt(finding, balance.cycle_time_bound, balance.cycle_time)

    def best_line(self, line: CheckedLine, bound: Fraction, impossible: str | None) -> Judgement:
        """The target is missed only if every line misses it. `bound` holds for all lines of this
        size, and `impossible` is a proof in words that none of any size will do."""
        if impossible:
            return Judgement("misses", impossible)
        limited = self.target.stations is not None
        judgement = self.line(line, bound if limited else Fraction(0))
        if judgement.verdict == "misses" and line.pace is not None:
            none = f"No line of this size is below {self._time(bound)}."
            return judgement._replace(reason=f"{judgement.reason} {none}")
        return judgement

    def line(self, line: CheckedLine, bound: Fraction | None = None) -> Judgement:
        """Without a `bound` on all the lines that it stands for, this line alone is judged."""
        if excess := self.too_many(line.size):
            return excess
        at_least = line.pace_at_least if bound is None else bound
        if line.pace is None:
            return self._standstill(line, at_least, alone=bound is None)
        over_mix = line.pace != line.cycle_time
        finding = f"{_stations(line.size)} a cycle time{', over the mix,' if over_mix else ''} of "
        finding += f"{'' if _exact(line) else 'at most '}{self._time(line.pace)}"
        if all(check.guaranteed for check in line.checks):
            finding = f"In the worst case, {finding}"
        else:
            finding = f"With unbounded times held at their means, {finding}"
        return self._against_takt(finding, at_least, line.pace)

    def too_many(self, count: int) -> Judgement | None:
        if self.target.stations is None or count <= self.target.stations:
            return None
        reason = f"The line has {count} stations, and the target allows {self.target.stations}."
        return Judgement("misses", reason)

    def _standstill(self, line: CheckedLine, at_least: Fraction, alone: bool) -> Judgement:
        stuck = [station.name for station, check in line.pairs if check.stuck]
        if stuck and alone:
            return self._given("misses", f"The line gets stuck at {', '.join(stuck)}.")
        if self.takt is not None and at_least > self.takt:
            return self._against_takt(
                f"The cycle time is at least {self._time(at_least)}", at_least, at_least
            )
        if stuck:
            reason = f"The best line found gets stuck at {', '.join(stuck)}; another may not."
            return self._given("undecided", reason)
        names = ", ".join(s.name for s, check in line.pairs if check.worst_time is None)
        return self._given("undecided", f"Whether every cycle ends at {names} is undecided.")

    def flow(self, flow: LineFlow) -> Judgement:
        """A takt leaves the breaks out, so the line's cycle time must as well."""
        if excess := self.too_many(sum(station.copies for station in flow.stations)):
            return excess
        cycle = flow.running_cycle_time
        finding = f"In simulation the line finishes a part every {self._time(cycle.mean, 4)}"
        if cycle != flow.cycle_time:
            finding += " outside the breaks"
        low, high = cycle.low * (1 - _ROUNDING), cycle.high * (1 - _ROUNDING)
        return self._against_takt(finding, Fraction(low), Fraction(high))

    def placed(self, stations: Sequence[Station], on_times: Judgement) -> Judgement:
        """The times count only if the tasks may lie where they do."""
        problems = placement_problems(self.scenario, stations)
        if not problems:
            return on_times
        if breaks_only_row_order(self.scenario, stations):
            verdict = "undecided" if on_times.verdict == "meets" else on_times.verdict
            return Judgement(verdict, f"{on_times.reason} {_ROW_ORDER_DOUBT}")
        more = f" There are {len(problems) - 1} more problems." if len(problems) > 1 else ""
        return self._given("misses", f"The proposal cannot be built. {problems[0]}{more}")


def _stations(count: int) -> str:
    return "1 station has" if count == 1 else f"{count} stations have"


def _exact(line: CheckedLine) -> bool:
    return line.pace == line.pace_at_least
