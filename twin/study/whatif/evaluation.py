"""One question answered: its line is found or kept, checked, cross-validated and simulated."""

import threading
from dataclasses import dataclass, replace
from fractions import Fraction

from twin.model.budget import Budget
from twin.model.comparison import Answer, Question, Status
from twin.model.errors import LimitError, NoLineError
from twin.model.flow import LineFlow
from twin.model.outcomes import CheckedLine
from twin.model.placement import placement_problems
from twin.model.results import Problem, Result
from twin.model.scenario import Scenario
from twin.simulate import Stuck, simulate_line
from twin.study import summaries
from twin.study.best_line import find_best_line
from twin.study.cross_validation import disputes, sequence_notes
from twin.study.estimates import estimate_discrepancies
from twin.study.losses import loss_discrepancies
from twin.study.mending import moves_between
from twin.study.phases import ranked
from twin.study.rebalancing.moves import fewest_moves, shortest_within_moves
from twin.study.second_opinion import SecondOpinion
from twin.study.verdicts import Judge, Judgement
from twin.study.whatif.memory import Memory


def _watched(budget: Budget) -> tuple[Budget, threading.Event]:
    """The same budget, and a flag that is set when any share of it is found spent."""
    ran_out = threading.Event()

    class Watched(Budget):
        @property
        def seconds_left(self) -> float:
            if not (left := super().seconds_left):
                ran_out.set()
            return left

    return Watched(**vars(budget)), ran_out


@dataclass(frozen=True)
class _Found:
    """`finished` is false if a limit ended the search for a better line."""

    line: CheckedLine
    judgement: Judgement
    finished: bool = True
    cycle_time_bound: Fraction | None = None
    station_bound: int | None = None
    notes: tuple[str, ...] = ()


class Evaluation:
    """`line` is the checked line afterwards, if there is one."""

    def __init__(self, question: Question, memory: Memory) -> None:
        self.question, self.scenario, self.memory = question, question.scenario, memory
        self.judge = Judge(self.scenario)
        self.line: CheckedLine | None = None

    def answer(self, budget: Budget) -> Answer:
        # Solvers on several cores may break ties otherwise than on one.
        search = replace(budget, jobs=1).share(0.7)
        try:
            found = self._find(search)
        except NoLineError as error:
            return Answer(self._outline(Judgement("misses", str(error))))
        except LimitError as error:
            return Answer(self._outline(Judgement("undecided", str(error))), "cut off")
        self.line = found.line
        opinion = _QuickOpinion(self.scenario, found.line, self.memory, budget)
        status: Status = "complete" if found.finished else "search cut off"
        proven = all(check.proven for check in found.line.checks)
        if opinion.cut_short.is_set() or budget.interrupted.is_set() or not proven:
            status = "cut off"
        return Answer(self._result(found, opinion), status)

    def _find(self, budget: Budget) -> _Found:
        most = self.question.max_moves
        if not self.scenario.proposes_tasks or (self.question.rebalance and most is None):
            return self._best_line(budget)
        line = self._proposal(budget.share(0.4) if most else budget)
        if not most:
            return _Found(line, self.judge.line(line))
        if placement_problems(self.scenario, line.stations):
            return self._mended(line, most, budget)
        line, bound = shortest_within_moves(self.scenario, line, most, self.memory, budget)
        return _Found(line, self.judge.line(line), _reaches(line, bound))

    def _proposal(self, budget: Budget) -> CheckedLine:
        """A station that met a limit in the base gets no second try in every variant."""
        new = [not self.memory.knows(station) for station in self.scenario.proposal]
        line = self.memory.line(self.scenario.proposal, budget)
        if any(is_new and not check.proven for is_new, check in zip(new, line.checks, strict=True)):
            return self.memory.settle(line, budget)
        return line

    def _best_line(self, budget: Budget) -> _Found:
        watched, ran_out = _watched(budget)
        found = find_best_line(self.scenario, self.memory, "rebalance", watched).found
        line, bound = self._unless_no_better(found.line, budget), found.cycle_time_bound
        optimal = _reaches(line, bound) and (found.station_bound or line.size) >= line.size
        # With copies, even a search that runs to its end may prove nothing.
        ended = self.scenario.line.max_copies > 1 and not ran_out.is_set()
        judgement = self.judge.best_line(line, bound, found.impossible)
        finished = optimal or ended or found.impossible is not None
        return _Found(line, judgement, finished, bound, found.station_bound)

    def _unless_no_better(self, found: CheckedLine, budget: Budget) -> CheckedLine:
        """Nobody is retrained for a line that is only as good as the one that stands."""
        proposal = self.scenario.proposal
        if tuple(station.copies for station in proposal) != found.copies:
            return found
        if found.pace is None or placement_problems(self.scenario, proposal):
            return found
        standing = self.memory.line(proposal, budget)
        proven = all(check.proven for check in standing.checks)
        return standing if proven and _reaches(standing, found.pace) else found

    def _mended(self, line: CheckedLine, most: int, budget: Budget) -> _Found:
        """The first moves go to keeping the rules, and the rest to a shorter cycle."""
        untimed = replace(self.scenario, target=None)
        mended = fewest_moves(untimed, line.stations, self.memory, None, budget.share(0.5))
        if mended.line is None:
            return _Found(line, self.judge.line(line), mended.proven)
        moves = moves_between(self.scenario, line.stations, mended.line.stations)
        left = most - sum(move.target is not None for move in moves)
        if left < 0:
            finished = mended.move_bound > most
            note = f"Keeping precedence and the rules takes at least {mended.move_bound} moves."
            return _Found(line, self.judge.line(line), finished, notes=(note,) * finished)
        line, bound = shortest_within_moves(self.scenario, mended.line, left, self.memory, budget)
        return _Found(line, self.judge.line(line), _reaches(line, bound))

    def _outline(self, judgement: Judgement) -> Result:
        return summaries.outline("whatif", self.scenario, judgement)

    def _result(self, found: _Found, opinion: SecondOpinion) -> Result:
        misplaced = placement_problems(self.scenario, found.line.stations)
        judgement = self.judge.placed(found.line.stations, found.judgement)
        result = self._outline(opinion.qualify(judgement))
        return replace(
            summaries.with_line(result, found.line, opinion.flow),
            cycle_time_bound=summaries.number(found.cycle_time_bound),
            station_bound=found.station_bound,
            problems=tuple(Problem("placement", None, message) for message in misplaced),
            simulation=opinion.flow,
            discrepancies=ranked(opinion.discrepancies),
            notes=(*result.notes, *found.notes, *opinion.notes),
        )


def _reaches(line: CheckedLine, bound: Fraction) -> bool:
    return line.pace is not None and line.pace <= bound


class _QuickOpinion(SecondOpinion):
    """Without the waterfall, and without comparing again what was compared before."""

    def __init__(
        self, scenario: Scenario, line: CheckedLine, memory: Memory, budget: Budget
    ) -> None:
        self.scenario, self.line, self.notes = scenario, line, sequence_notes(line.stations)
        budget, self.cut_short = _watched(budget)
        found, complete = memory.contradictions(scenario, line, budget.share(0.4))
        if not complete:
            self.cut_short.set()
            self.notes.append("The comparison of checker and simulation was cut short.")
        self.discrepancies = [*disputes(line), *found, *estimate_discrepancies(line, scenario.unit)]
        self.flow = self._output(budget) if line.cycle_time else None
        if self.flow is not None:
            self.discrepancies += loss_discrepancies(line, self.flow, scenario.unit)

    def _output(self, budget: Budget) -> LineFlow | None:
        stations, checks = self.line.stations, self.line.checks
        needs_pace = self.scenario.line.paced and Judge(self.scenario).takt is None
        try:
            flow = simulate_line(
                self.scenario,
                stations,
                [check.plan for check in checks],
                checked_cycle=self.line.cycle_time if needs_pace else None,
                budget=budget,
            )
            return replace(flow, waterfall=None)
        except LimitError as error:
            self.cut_short.set()
            self.notes.append(str(error))
        except Stuck as stuck:
            self._stopped(stuck)
        return None
