"""A checked line in simulation: first on the checker's assumptions, then on its own."""

from twin.model.budget import Budget
from twin.model.errors import LimitError
from twin.model.flow import LineFlow
from twin.model.outcomes import CheckedLine
from twin.model.results import Discrepancy
from twin.model.scenario import Scenario
from twin.simulate import Stuck, simulate_line
from twin.study.cross_validation import CrossValidation, contradiction, disputes
from twin.study.estimates import estimate_discrepancies
from twin.study.losses import loss_discrepancies
from twin.study.verdicts import Judge, Judgement


class SecondOpinion:
    def __init__(self, scenario: Scenario, line: CheckedLine, budget: Budget) -> None:
        self.notes: list[str] = []
        comparison = CrossValidation(scenario, line, budget.share(0.5))
        self.discrepancies: list[Discrepancy] = [
            *disputes(line),
            *comparison.contradictions(),
            *estimate_discrepancies(line, scenario.unit),
        ]
        if not comparison.complete:
            self.notes.append("The time limit cut short the comparison of checker and simulation.")
        self.flow = self._simulate(scenario, line, budget) if line.cycle_time else None
        if self.flow is not None:
            self.discrepancies += loss_discrepancies(line, self.flow, scenario.unit)

    def _simulate(self, scenario: Scenario, line: CheckedLine, budget: Budget) -> LineFlow | None:
        try:
            return simulate_line(
                line.stations,
                [check.plan for check in line.checks],
                scenario.simulation,
                unit=scenario.unit,
                takt=Judge(scenario).takt,
                budget=budget,
            )
        except LimitError as error:
            self.notes.append(str(error))
        except Stuck as stuck:
            if all(check.guaranteed for check in line.checks):
                self.discrepancies.append(contradiction(stuck.station, str(stuck)))
            else:
                self.notes.append(f"On times other than their means, the line can stop. {stuck}")
        return None

    def qualify(self, judgement: Judgement) -> Judgement:
        """No verdict stands while the engines disagree."""
        if all(discrepancy.kind != "contradiction" for discrepancy in self.discrepancies):
            return judgement
        reason = "The checker and the simulation contradict each other, so neither can be trusted."
        return Judgement(judgement.verdict and "undecided", reason)
