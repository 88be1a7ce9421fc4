"""Answers queries on a network of timed automata by searching its zones."""

from collections.abc import Sequence
from fractions import Fraction

from twin.automata.answers import Answer, Extreme, Limits, Trace
from twin.automata.engine.cycles import Persistence
from twin.automata.engine.kernels.dbm import INFINITY
from twin.automata.engine.kernels.space import UNSEEN, GoalKind
from twin.automata.engine.program import Goal
from twin.automata.engine.reachability import Finding, Reachability
from twin.automata.engine.search import LimitError, check_limits
from twin.automata.engine.traces import Aim, concrete
from twin.automata.language.questions import Extremes, Persist, Question, Reach, read_question
from twin.automata.language.syntax import query_place
from twin.automata.language.system import System, build_system
from twin.automata.language.terms import minus
from twin.automata.network import Network


def verify(
    network: Network,
    formulas: Sequence[str],
    limits: Limits = Limits(),  # noqa: B008
    *,
    traces: bool = False,
    tolerance: Fraction = Fraction(1, 1000),
) -> tuple[Answer, ...]:
    """One answer per formula. A wrong or unsupported model or query raises `ModelError`.

    The trace of a `sup` or `inf` ends at its first extreme, or within `tolerance` of it where the
    extreme is not attained.
    """
    if tolerance <= 0:
        raise ValueError("The tolerance must be positive.")
    try:
        system = build_system(network, lambda: check_limits(limits))
    except LimitError as limit:
        return tuple(Answer(formula, None, note=str(limit)) for formula in formulas)
    questions = [read_question(formula, system.scope) for formula in formulas]
    goals = list(map(_goals, formulas, questions))
    reachability = Reachability(system, [goal for some in goals for goal in some], limits, traces)
    reachability.decide()
    answers = []
    for formula, question, own in zip(formulas, questions, goals, strict=True):
        findings = [reachability.findings[goal] for goal in own]
        if isinstance(question, Reach):
            answers.append(_answer_reach(formula, question, findings[0]))
        elif isinstance(question, Extremes):
            answers.append(_answer_extremes(formula, question, findings, tolerance))
        else:
            answers.append(_answer_persist(formula, question, system, limits, traces))
    return tuple(answers)


def _goals(formula: str, question: Question) -> list[Goal]:
    if isinstance(question, Persist):
        return []
    where, place = tuple(question.where), query_place(formula)
    if isinstance(question, Reach):
        return [Goal(GoalKind.REACH, where, place)]
    clock_kind = GoalKind.LARGEST_CLOCK if question.largest else GoalKind.SMALLEST_CLOCK
    return [
        Goal(clock_kind, where, place, subject)
        if is_clock
        else Goal(
            GoalKind.LARGEST_VALUE, where, place, subject if question.largest else minus(subject)
        )
        for subject, is_clock in question.measures
    ]


def _answer_reach(formula: str, question: Reach, finding: Finding) -> Answer:
    if not finding.decided:
        return Answer(formula, None, states=finding.states, note=finding.note)
    trace = concrete(finding.run) if finding.run else None
    return Answer(formula, (finding.score != UNSEEN) == question.verdict, (), trace, finding.states)


def _answer_extremes(
    formula: str, question: Extremes, findings: list[Finding], tolerance: Fraction
) -> Answer:
    extremes = tuple(
        _extreme(finding.score, measure.is_clock, question.largest)
        for finding, measure in zip(findings, question.measures, strict=True)
    )
    note = next((finding.note for finding in findings if not finding.decided), None)
    return Answer(
        formula,
        None if note else findings[0].score != UNSEEN,
        extremes,
        _trace_to_extreme(question, findings[0], extremes[0], tolerance),
        max(finding.states for finding in findings),
        note,
    )


def _extreme(score: int, is_clock: bool, largest: bool) -> Extreme:
    if score in (UNSEEN, INFINITY):
        return Extreme(None, attained=False)
    value, attained = (score >> 1, bool(score & 1)) if is_clock else (score, True)
    return Extreme(value if largest else -value, attained)


def _trace_to_extreme(
    question: Extremes, finding: Finding, extreme: Extreme, tolerance: Fraction
) -> Trace | None:
    if finding.run is None or extreme.value is None:
        return None
    clock, is_clock = question.measures[0]
    if not (is_clock and isinstance(clock, int)):
        return concrete(finding.run)
    slack = Fraction(0) if extreme.attained else tolerance
    if question.largest:
        return concrete(finding.run, Aim(0, clock, slack - extreme.value))
    return concrete(finding.run, Aim(clock, 0, slack + extreme.value))


def _answer_persist(
    formula: str, question: Persist, system: System, limits: Limits, traces: bool
) -> Answer:
    persistence = Persistence(system, question, query_place(formula), limits)
    try:
        exists = persistence.exists()
    except LimitError as limit:
        return Answer(formula, None, states=persistence.search.states, note=str(limit))
    trace = persistence.trace() if traces else None
    return Answer(formula, exists == question.verdict, (), trace, persistence.search.states)
