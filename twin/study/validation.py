"""`validate`: the proposal as it stands, all its problems, and the way to a line that works."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from twin.model.budget import Budget
from twin.model.errors import InputError, LimitError, NoLineError
from twin.model.outcomes import CheckedLine
from twin.model.placement import breaks_only_row_order, placement_problems
from twin.model.results import Problem, Result
from twin.model.scenario import Scenario, Target
from twin.model.units import format_time
from twin.study import summaries
from twin.study.best_line import BestLine, find_best_line
from twin.study.checking import Checker
from twin.study.mending import mend
from twin.study.phases import ranked
from twin.study.second_opinion import SecondOpinion
from twin.study.verdicts import Judge, Judgement


def validate(scenario: Scenario, budget: Budget) -> Result:
    if not scenario.proposes_tasks:
        raise InputError(
            "There is no proposal to validate.",
            "List `stations` with their tasks, or give the table a station column.",
            scenario.source,
        )
    checker = Checker(scenario.unit)
    line = checker.settle(checker.line(scenario.proposal, budget.share(0.3)), budget.share(0.2))
    planned_cycle = max(station.coarse_time / station.copies for station in line.stations)
    second_opinion = SecondOpinion(scenario, line, planned_cycle, budget.share(0.4))
    on_checks = Judge(scenario).line(line)
    judgement = second_opinion.qualify(on_checks)
    problems = [
        *_placement_problems(scenario),
        *_station_problems(scenario, line),
        *_line_problems(scenario, line, on_checks, judgement),
    ]
    judgement = Judge(scenario).placed(line.stations, judgement)
    result = summaries.outline("validate", scenario, judgement)
    result = replace(
        summaries.with_line(result, line, second_opinion.flow),
        problems=tuple(problems),
        simulation=second_opinion.flow,
        discrepancies=ranked(second_opinion.discrepancies),
        notes=(*result.notes, *second_opinion.notes),
    )
    return _Comparison(scenario, line, checker).add_to(result, budget)


def _placement_problems(scenario: Scenario) -> list[Problem]:
    messages = placement_problems(scenario, scenario.proposal)
    if breaks_only_row_order(scenario, scenario.proposal):
        return [Problem("row order", None, f"By the order of the rows: {m}") for m in messages]
    return [Problem("placement", None, message) for message in messages]


def _station_problems(scenario: Scenario, line: CheckedLine) -> Iterator[Problem]:
    takt = scenario.target.takt if scenario.target else None
    for station, check in line.pairs:
        if check.stuck:
            yield Problem("stuck", station.name, check.explanation or "")
        if takt is None:
            continue
        coarse, least = station.coarse_time / station.copies, check.pace_at_least(station)
        pace = check.pace(station)
        if coarse > takt:
            fits = pace is not None and pace <= takt
            message = f"On the coarse times it takes {_over(coarse, takt, scenario)}."
            cleared = " The check shows that it keeps the takt all the same." if fits else ""
            yield Problem("coarse time", station.name, message + cleared, blocking=not fits)
        if least > takt and not check.stuck:
            verb = "takes up to" if check.proven else "can take at least"
            message = f"On the checked times it {verb} {_over(least, takt, scenario)}."
            yield Problem("checked time", station.name, message)


def _over(time: Fraction, takt: Fraction, scenario: Scenario) -> str:
    excess = format_time(time - takt, scenario.unit)
    return f"{format_time(time, scenario.unit)} a part, {excess} over the takt"


def _line_problems(
    scenario: Scenario, line: CheckedLine, on_checks: Judgement, in_simulation: Judgement
) -> Iterator[Problem]:
    if excess := Judge(scenario).too_many(line.size):
        yield Problem("stations", None, excess.reason)
    if in_simulation.verdict == "misses" and in_simulation != on_checks:
        yield Problem("demand", None, in_simulation.reason)


class _Comparison:
    """The proposal beside the best line of its size, and the best line for its takt."""

    def __init__(self, scenario: Scenario, line: CheckedLine, checker: Checker) -> None:
        self.scenario, self.line, self.checker = scenario, line, checker
        self.notes: list[str] = []

    def add_to(self, result: Result, budget: Budget) -> Result:
        scenario = self.scenario
        same_size = replace(scenario, target=Target(stations=self.line.size))
        equal = self._best(same_size, budget.share(0.35))
        best = equal
        if scenario.station_limit != self.line.size:
            best = self._best(scenario, budget.share(0.5))
        kinds = {problem.kind for problem in result.problems or () if problem.blocking}
        if kinds & _MENDED and "row order" not in kinds:
            known = equal.found.line if equal else None
            result = replace(result, mending=mend(scenario, self.checker, known, budget.share(0.9)))
        if equal is not None:
            result = replace(result, cycle_time_bound=float(equal.found.cycle_time_bound))
        if best is not None and best.first is not None:
            result = replace(result, balance=summaries.balance_result(scenario, best.first))
        return replace(
            result,
            station_bound=best.found.station_bound if best else None,
            best_same_size=summaries.other_line(equal.found.line) if equal else None,
            best_for_target=summaries.other_line(best.found.line)
            if best and best is not equal
            else None,
            notes=(*result.notes, *dict.fromkeys(self.notes)),
        )

    def _best(self, scenario: Scenario, budget: Budget) -> BestLine | None:
        try:
            best = find_best_line(scenario, self.checker, "rebalance", budget)
        except (NoLineError, LimitError) as error:
            self.notes.append(f"There is no line to compare with. {error}")
            return None
        if best.found.impossible:
            self.notes.append(best.found.impossible)
            return None
        return best


_MENDED = {"placement", "stuck", "coarse time", "checked time"}
"""The kinds of problem that moving tasks can mend."""
