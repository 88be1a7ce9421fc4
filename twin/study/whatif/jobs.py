"""A question as it travels to a worker. This module loads no engine until a job runs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from twin.model.budget import Budget
from twin.model.comparison import Answer, Question, Status
from twin.model.errors import TwinError
from twin.model.units import Unit
from twin.study import summaries
from twin.study.verdicts import Judgement

if TYPE_CHECKING:
    from twin.study.whatif.memory import Memory


@dataclass(frozen=True)
class Job:
    """`base` remembers the base line's stations. `sweep` tells one sweep's jobs from another's."""

    question: Question
    base: Memory
    sweep: str


def answer(job: Job, budget: Budget) -> Answer:
    """Whatever goes wrong stays with this variant."""
    from twin.study.whatif.evaluation import Evaluation
    from twin.study.whatif.memory import Memory

    memory, earlier = Memory(job.base.unit), _earlier(job.sweep, job.base.unit)
    memory.learn(earlier)
    memory.learn(job.base)
    evaluation = Evaluation(job.question, memory)
    try:
        found = evaluation.answer(budget)
    except TwinError as error:
        return unanswered(job.question, "failed", str(error))
    except Exception as error:
        return failure(job.question, error)
    if evaluation.line is not None:
        earlier.learn_line(memory, evaluation.line, proven_only=True)
    return found


def answer_within(job: Job, seconds: float) -> Answer:
    return answer(job, Budget.of(seconds))


def load_engines() -> None:
    """For a worker, while it waits for the base."""
    import scipy.special  # noqa: F401

    import twin.study.whatif.evaluation  # noqa: F401


def failure(question: Question, error: BaseException) -> Answer:
    cause = f"{type(error).__name__}: {error}".splitlines()[0]
    return unanswered(question, "failed", f"It could not be computed. {cause}")


def unanswered(question: Question, status: Status, reason: str) -> Answer:
    judgement = Judgement("undecided", reason)
    return Answer(summaries.outline("whatif", question.scenario, judgement), status)


@lru_cache(maxsize=1)
def _earlier(sweep: str, unit: Unit) -> Memory:
    """What this process has found in the sweep's earlier jobs."""
    from twin.study.whatif.memory import Memory

    return Memory(unit)
