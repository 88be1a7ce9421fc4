"""`run`: balance, check, simulate, compare."""

from dataclasses import replace
from fractions import Fraction

from twin.balance import balance_line
from twin.check.bounds import time_alone
from twin.model.budget import Budget
from twin.model.placement import placement_problems
from twin.model.results import Result
from twin.model.scenario import Scenario
from twin.study import summaries
from twin.study.checking import Checker
from twin.study.paper_loop import PaperLoop
from twin.study.phases import ranked
from twin.study.second_opinion import SecondOpinion
from twin.study.verdicts import Judge


def run(scenario: Scenario, budget: Budget) -> Result:
    judge, checker = Judge(scenario), Checker(scenario.unit)
    first = balance_line(scenario, budget.share(0.4))
    loop = PaperLoop(scenario, checker)
    loop.run(first, budget.share(0.6))
    fewest_for = judge.takt if judge.target.stations is None else None
    line = min(loop.lines, key=lambda line: line.rank(fewest_for))
    line = checker.settle(line, budget.share(0.5))
    proposal = None
    if scenario.proposes_tasks:
        proposal = checker.line(scenario.proposal, budget.share(0.3))
    bound = _longest_task(scenario)
    second_opinion = SecondOpinion(scenario, line, budget)
    judgement = second_opinion.qualify(judge.line(line, bound))
    result = summaries.outline("run", scenario, judgement)
    problems = placement_problems(scenario, scenario.proposal) if proposal else []
    return replace(
        result,
        balance=summaries.balance_result(scenario, first),
        cycle_time=summaries.number(line.cycle_time),
        cycle_time_bound=float(bound),
        stations=summaries.checked_results(line, second_opinion.flow),
        proposal=summaries.checked_results(proposal) if proposal else None,
        loop=tuple(loop.steps),
        simulation=second_opinion.flow,
        discrepancies=ranked(second_opinion.discrepancies),
        notes=(
            *result.notes,
            *filter(None, [loop.note]),
            *second_opinion.notes,
            *(f"In the proposal: {problem}" for problem in problems),
        ),
    )


def _longest_task(scenario: Scenario) -> Fraction:
    """No line has a shorter cycle."""
    equipment = [*scenario.proposal, scenario.default_station]
    return max(
        min(time_alone(station, task) for station in equipment if station.routes(task))
        for task in scenario.tasks
    )
