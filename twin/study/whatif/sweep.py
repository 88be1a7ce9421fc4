"""The base and its variants, each taken from the store or computed, and then compared."""

from __future__ import annotations

import uuid
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from twin.model.comparison import (
    Answer,
    Comparison,
    Question,
    Store,
    Study,
    Variant,
    VariantResult,
)
from twin.model.results import Move, Result
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.study.whatif import differences, jobs, workers
from twin.study.whatif.jobs import Job
from twin.study.whatif.workers import Allowance, Pool

if TYPE_CHECKING:
    from twin.study.whatif.memory import Memory

_USUAL_REPLICATIONS = 10
_BASE_SHARE = 0.5
_UNFINISHED_BASE = "A limit ended the search for the base line, so a better one may exist."


class Sweep:
    """Without a `pool`, all runs in this process. No engine is loaded until something is missing
    from the store."""

    def __init__(
        self, scenario: Scenario, store: Store | None, pool: Pool | None, allowance: Allowance
    ) -> None:
        self.scenario, self.store, self.pool, self.allowance = scenario, store, pool, allowance
        self.budget, self.reused = allowance.budget, 0
        self._id = uuid.uuid4().hex
        self._memory: Memory | None = None
        self.base = self._stored(Question(scenario)) or self._compute_base()

    @property
    def stations(self) -> tuple[Station, ...]:
        """The base line's, or none if it has no line."""
        found = self.base.result.stations or ()
        return self.scenario.stations([s.tasks for s in found], [s.copies for s in found])

    def run(self, variants: Sequence[Variant]) -> list[VariantResult]:
        """In the order given. Equal questions are answered once."""
        questions = [self._as_long_as_the_base(variant.question) for variant in variants]
        answers = {question: self._stored(question) for question in dict.fromkeys(questions)}
        try:
            for job, answer in self._compute([q for q, known in answers.items() if not known]):
                answers[job.question] = self._keep(job.question, answer)
        except KeyboardInterrupt:
            self.budget.interrupted.set()
        cause = "The sweep was interrupted" if self.budget.interrupted.is_set() else "Time ran out"
        return [
            self._compare(
                variant,
                answers[question]
                or jobs.unanswered(question, "cut off", f"{cause} before it had a result."),
            )
            for variant, question in zip(variants, questions, strict=True)
        ]

    def comparison(
        self, variants: Sequence[VariantResult], study: Study | None, notes: Sequence[str]
    ) -> Comparison:
        return Comparison(
            name=self.scenario.name,
            unit=self.scenario.unit,
            base=self.base.result,
            base_status=self.base.status,
            base_line="proposed" if self.scenario.proposes_tasks else "balanced",
            variants=tuple(variants),
            study=study,
            best=differences.best(variants, self.base.result),
            reused=self.reused,
            notes=(*notes, *[_UNFINISHED_BASE] * (self.base.status == "search cut off")),
        )

    def _stored(self, question: Question) -> Answer | None:
        result = self.store.get(question) if self.store else None
        self.reused += result is not None
        return None if result is None else Answer(result)

    def _keep(self, question: Question, answer: Answer) -> Answer:
        if self.store and answer.status == "complete":
            self.store.put(question, answer.result)
        return answer

    def _compute_base(self) -> Answer:
        if self.pool:
            self.pool.slots()  # Workers start up in the meantime.
        from twin.study.whatif.evaluation import Evaluation
        from twin.study.whatif.memory import Memory

        question, memory = Question(self.scenario), Memory(self.scenario.unit)
        evaluation = Evaluation(question, memory)
        answer = evaluation.answer(self.allowance.within(self._base_seconds()))
        self._memory = Memory(self.scenario.unit)
        if evaluation.line is not None:
            self._memory.learn_line(memory, evaluation.line, proven_only=False)
        return self._keep(question, answer)

    def _base_seconds(self) -> float:
        return min(self.allowance.each, _BASE_SHARE * self.budget.seconds_left)

    def _base_memory(self) -> Memory:
        """The store has results but no checks, so a resumed sweep checks the base once more."""
        if self._memory is None:
            if self.pool:
                self.pool.slots()
            from twin.study.whatif.memory import Memory

            budget = replace(self.allowance.within(self._base_seconds()), jobs=1)
            self._memory = Memory(self.scenario.unit)
            line = self._memory.settle(self._memory.line(self.stations, budget), budget)
            self._memory.contradictions(self.scenario, line, budget)
        return self._memory

    def _compute(self, questions: Sequence[Question]) -> Iterator[tuple[Job, Answer]]:
        if not questions or self.budget.spent:
            return
        todo, done = [Job(each, self._base_memory(), self._id) for each in questions], 0

        def show_progress() -> None:
            self.budget.progress(f"Variants: {done} of {len(todo)} done")

        show_progress()
        for found in (
            workers.Dispatch(self.pool, self.allowance, show_progress).answers(todo)
            if self.pool
            else workers.here(todo, self.allowance)
        ):
            done += 1
            self.allowance.learn(found[1])
            yield found
            show_progress()

    def _as_long_as_the_base(self, question: Question) -> Question:
        """Runs pair best if they cover the same parts. But failures that the base lacks need
        longer runs, and a base that leaves nothing to chance has no noise to share."""
        flow, scenario = self.base.result.simulation, question.scenario
        new_failures = _fails(scenario) and not _fails(self.scenario)
        if flow is None or flow.replications == 1 or new_failures:
            return question
        own = scenario.simulation
        replications = own.replications or min(flow.replications, _USUAL_REPLICATIONS)
        settings = replace(
            own,
            parts=own.parts or flow.parts,
            replications=replications,
            paired_warm_up=flow.warm_up_parts,
        )
        return replace(question, scenario=replace(scenario, simulation=settings))

    def _compare(self, variant: Variant, answer: Answer) -> VariantResult:
        base, result, question = self.base.result, answer.result, variant.question
        moves, gain = tuple(_moves(base, result)), None
        if result.simulation and base.simulation:
            gain = differences.difference(result.simulation, base.simulation)
        assignment: Literal["kept", "edited", "rebalanced"] = "edited" if moves else "kept"
        if question.rebalance or not question.scenario.proposes_tasks:
            assignment = "rebalanced"
        return VariantResult(
            name=variant.name,
            result=result,
            status=answer.status,
            assignment=assignment,
            changes=variant.changes,
            moves=moves,
            max_moves=question.max_moves,
            difference=gain,
            effect=differences.effect(gain) if gain else None,
            notes=variant.notes,
        )


def _fails(scenario: Scenario) -> bool:
    return any(station.failures for station in (scenario.default_station, *scenario.proposal))


def _moves(base: Result, result: Result) -> Iterator[Move]:
    """By position, so that a station may be renamed."""
    if not base.stations:
        return
    places = {(id, at) for at, station in enumerate(base.stations) for id in station.tasks}
    sources = {id: station.name for station in base.stations for id in station.tasks}
    for at, station in enumerate(result.stations or ()):
        moved = (id for id in station.tasks if (id, at) not in places)
        yield from (Move(id, sources.get(id), station.name) for id in moved)
