"""Goals that the reachable states decide, shared out among as few searches as is sound."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from twin.automata.answers import Limits
from twin.automata.engine.clock_bounds import ClockBounds
from twin.automata.engine.cycles import is_unbounded
from twin.automata.engine.detours import terms_of, without_detours
from twin.automata.engine.kernels.dbm import INFINITY
from twin.automata.engine.kernels.space import EXACT, NO_BOUND, UNSEEN, GoalKind
from twin.automata.engine.program import Goal, Program
from twin.automata.engine.search import LimitError, Run, Search
from twin.automata.language.system import System

_CLOCK_KINDS = (GoalKind.LARGEST_CLOCK, GoalKind.SMALLEST_CLOCK)
_SUSPICIOUS_VISITS = 8


@dataclass
class Finding:
    """The best that was seen of a goal. Until it is `decided`, there may be better."""

    score: int = UNSEEN
    run: Run | None = None
    states: int = 0
    decided: bool = False
    note: str | None = None


class Reachability:
    def __init__(self, system: System, goals: Sequence[Goal], limits: Limits, runs: bool) -> None:
        self.findings = {goal: Finding() for goal in goals}
        if not any(goal.needs_deadlock for goal in goals):
            tested = [term for goal in goals for clause in goal.where for term in terms_of(clause)]
            system = without_detours(system, [*tested, *(goal.subject for goal in goals)])
        self._program = Program(system, goals)
        self._limits, self._runs = limits, runs

    def decide(self) -> None:
        """Clocks come first, since their searches settle the plain goals on the way."""
        for goal in sorted(self.findings, key=lambda goal: goal.kind not in _CLOCK_KINDS):
            finding = self.findings[goal]
            if finding.decided or finding.note:
                continue
            group = self._group(goal)
            try:
                self._decide_group(goal, group)
            except LimitError as limit:
                for member in group:
                    self.findings[member].note = str(limit)

    def _group(self, leader: Goal) -> list[Goal]:
        """The open goals that a search for `leader` decides as well."""
        return [
            goal
            for goal, finding in self.findings.items()
            if not finding.decided
            and goal.needs_deadlock == leader.needs_deadlock
            and (
                goal.kind not in _CLOCK_KINDS
                or (goal.kind, goal.subject) == (leader.kind, leader.subject)
            )
        ]

    def _decide_group(self, leader: Goal, group: list[Goal]) -> None:
        clock = leader.subject
        if leader.kind not in _CLOCK_KINDS or not isinstance(clock, int):
            finished = self._search(group, {})
        elif leader.kind == GoalKind.SMALLEST_CLOCK:
            finished = self._search(group, {clock: (NO_BOUND, EXACT)})
        else:
            finished = self._search(group, {clock: (EXACT, NO_BOUND)}, may_diverge=True)
            if not finished and not self.findings[leader].decided:
                self._decide_growing(leader, clock)
        for goal in group if finished else [leader]:
            self.findings[goal].decided = True

    def _decide_growing(self, goal: Goal, clock: int) -> None:
        """A search that tells values apart only up to a horizon ends, and is exact up to there."""
        finding = self.findings[goal]
        known_bounded = False
        while True:
            horizon = 2 * max(finding.score >> 1, 1)
            self._search([goal], {clock: (horizon, NO_BOUND)})
            if finding.score == INFINITY or finding.score >> 1 <= horizon:
                return
            if not known_bounded and is_unbounded(self._program.system, goal, clock, self._limits):
                finding.score = INFINITY
                return
            known_bounded = True

    def _search(self, group: list[Goal], kept: ClockBounds, may_diverge: bool = False) -> bool:
        """Says whether it finished. If it `may_diverge`, it gives up on a run that circles."""
        # The opposite extreme of a kept clock is noted too, in case no time is left for its search.
        passengers = [
            goal
            for goal, finding in self.findings.items()
            if goal.kind in _CLOCK_KINDS
            and goal.subject in kept
            and not (goal in group or finding.decided or goal.needs_deadlock)
        ]
        search = Search(self._program, group + passengers, self._limits, kept)
        try:
            finished = not any(may_diverge and _is_circling(search) for _ in search.slices())
        except LimitError:
            self._collect(search)
            raise
        self._collect(search)
        return finished

    def _collect(self, search: Search) -> None:
        for goal in search.goals:
            finding, score = self.findings[goal], search.score(goal)
            finding.states = search.states
            if score > finding.score:
                finding.score, finding.decided = score, score == INFINITY
                finding.run = search.witness(goal) if self._runs else None


def _is_circling(search: Search) -> bool:
    """A search without end has ever longer paths, so sooner or later this is true of it."""
    visits = Counter(search.nodes["key"][search.ancestry(search.states - 1)].tolist())
    return max(visits.values(), default=0) > _SUSPICIOUS_VISITS
