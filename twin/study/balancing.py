"""`balance`: phase 1 by itself."""

from dataclasses import replace

from twin.balance import balance_line
from twin.model.budget import Budget
from twin.model.results import Result
from twin.model.scenario import Scenario
from twin.study import summaries
from twin.study.verdicts import Judge


def balance(scenario: Scenario, budget: Budget, tighten: bool = True) -> Result:
    found = balance_line(scenario, budget, tighten=tighten)
    return replace(
        summaries.outline("balance", scenario, Judge(scenario).balance(found)),
        balance=summaries.balance_result(scenario, found),
        stations=summaries.unchecked_results(scenario.stations(found.assignment, found.copies)),
    )
