"""`run`: balance, check, simulate, compare."""

from dataclasses import replace

from twin.model.budget import Budget
from twin.model.placement import placement_problems
from twin.model.results import Result
from twin.model.scenario import Scenario
from twin.study import summaries
from twin.study.best_line import Method, find_best_line
from twin.study.checking import Checker
from twin.study.phases import ranked
from twin.study.second_opinion import SecondOpinion
from twin.study.verdicts import Judge


def run(scenario: Scenario, budget: Budget, method: Method = "rebalance") -> Result:
    checker = Checker(scenario.unit)
    best = find_best_line(scenario, checker, method, budget.share(0.7))
    first, found, line = best.first, best.found, best.found.line
    proposal = (
        checker.line(scenario.proposal, budget.share(0.3)) if scenario.proposes_tasks else None
    )
    planned_cycle = max(station.coarse_time / station.copies for station in line.stations)
    if first is not None:
        planned_cycle = first.cycle_time
    second_opinion = SecondOpinion(scenario, line, planned_cycle, budget)
    judgement = Judge(scenario).best_line(line, found.cycle_time_bound, found.impossible)
    result = summaries.outline("run", scenario, second_opinion.qualify(judgement))
    problems = placement_problems(scenario, scenario.proposal) if proposal else []
    return replace(
        summaries.with_line(result, line, second_opinion.flow),
        balance=summaries.balance_result(scenario, first) if first else None,
        cycle_time_bound=float(found.cycle_time_bound),
        station_bound=found.station_bound,
        proposal=summaries.checked_results(proposal) if proposal else None,
        loop=best.steps,
        stages=best.stages,
        simulation=second_opinion.flow,
        discrepancies=ranked(second_opinion.discrepancies),
        notes=(
            *result.notes,
            *best.notes,
            *second_opinion.notes,
            *(f"In the proposal: {problem}" for problem in problems),
        ),
    )
