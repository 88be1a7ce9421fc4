"""A checked line in simulation: first on the checker's assumptions, then on its own."""

from fractions import Fraction

from twin.model.budget import Budget
from twin.model.errors import LimitError
from twin.model.flow import LineFlow
from twin.model.outcomes import CheckedLine
from twin.model.results import Discrepancy
from twin.model.scenario import Scenario
from twin.simulate import Stuck, simulate_line
from twin.study.cross_validation import (
    CrossValidation,
    contradiction,
    disputes,
    off_sequence,
    sequence_notes,
)
from twin.study.demand import judge_output
from twin.study.estimates import estimate_discrepancies
from twin.study.losses import loss_discrepancies
from twin.study.verdicts import Judgement
from twin.study.waterfall import from_the_plan


class SecondOpinion:
    def __init__(
        self, scenario: Scenario, line: CheckedLine, planned_cycle: Fraction, budget: Budget
    ) -> None:
        self.scenario, self.line = scenario, line
        self.notes = sequence_notes(line.stations)
        comparison = CrossValidation(scenario, line, budget.share(0.4))
        self.discrepancies: list[Discrepancy] = [
            *disputes(line),
            *comparison.contradictions(),
            *estimate_discrepancies(line, scenario.unit),
        ]
        if not comparison.complete:
            self.notes.append("The time limit cut short the comparison of checker and simulation.")
        self.flow = self._simulate(planned_cycle, budget) if line.cycle_time else None
        if self.flow is not None:
            self.discrepancies += loss_discrepancies(line, self.flow, scenario.unit)

    def _simulate(self, planned_cycle: Fraction, budget: Budget) -> LineFlow | None:
        scenario, line = self.scenario, self.line
        plans, pace = [check.plan for check in line.checks], line.pace or Fraction(0)
        try:
            flow = simulate_line(
                scenario,
                line.stations,
                plans,
                checked_cycle=line.cycle_time,
                checked_pace=pace,
                budget=budget,
            )
            return from_the_plan(flow, planned_cycle, pace, scenario.unit)
        except LimitError as error:
            self.notes.append(str(error))
        except Stuck as stuck:
            self._stopped(stuck)
        return None

    def _stopped(self, stuck: Stuck) -> None:
        """It is a contradiction only where phase 2 has ruled it out."""
        if stuck.station in off_sequence(self.line.stations):
            self.notes.append(f"With its products out of sequence, the line stops. {stuck}")
        elif all(check.guaranteed for check in self.line.checks):
            self.discrepancies.append(contradiction(stuck.station, str(stuck)))
        else:
            self.notes.append(f"On times other than their means, the line can stop. {stuck}")

    def qualify(self, judgement: Judgement) -> Judgement:
        """A demand must hold in simulation too, and no verdict stands if the engines disagree."""
        if all(discrepancy.kind != "contradiction" for discrepancy in self.discrepancies):
            return judge_output(self.scenario, self.line, self.flow, judgement)
        reason = "The checker and the simulation contradict each other, so neither can be trusted."
        return Judgement(judgement.verdict and "undecided", reason)
