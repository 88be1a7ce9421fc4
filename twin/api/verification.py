"""The command that takes a UPPAAL model."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from twin.api import arguments
from twin.api.exit_status import DONE, UNDECIDED
from twin.api.options import Engine, File, Progress
from twin.automata.answers import Answer, Limits, ModelError, Trace
from twin.automata.network import Query
from twin.model.budget import Budget
from twin.model.errors import InputError
from twin.model.verification import Extremum, QueryResult, Run, RunStep


@dataclass(frozen=True)
class Verification:
    """The answers to a model's queries, in the order asked."""

    queries: tuple[QueryResult, ...]

    @property
    def exit_status(self) -> int:
        """0 if every query was answered, whether satisfied or not, and otherwise 3."""
        return UNDECIDED if any(query.satisfied is None for query in self.queries) else DONE

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        from twin.report.queries import queries_to_dict

        return queries_to_dict(self.queries)

    def summary(self, *, width: int = 100, color: bool = False) -> str:
        """What the terminal shows. Formulas and traces are neither wrapped nor coloured."""
        from twin.report.queries import queries_summary

        return queries_summary(self.queries)


def verify_model(
    model: File,
    query_file: File | None = None,
    *,
    queries: Sequence[str] = (),
    trace: bool = False,
    engine: Engine = "builtin",
    verifyta: File | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Answer the queries in `query_file` and in `queries`, or else the model's own.

    With `trace`, an answer carries the run that shows it, where there is one.
    """
    budget = arguments.budget({"time_limit": time_limit, "progress": progress})
    command = verifyta_command(engine, verifyta)
    if command is not None and trace:
        raise InputError("Traces are not read from verifyta.", "Use the built-in engine for them.")
    with model_errors(model):
        formulas = _formulas(model, query_file, [queries] if isinstance(queries, str) else queries)
        if command is None:
            from twin.automata.checker import verify
            from twin.automata.first_use import compile_kernels
            from twin.automata.xml_file import read_network

            network = read_network(Path(model))
            budget.refund(compile_kernels(budget.progress))
            answers = verify(network, formulas, _limits(budget), traces=trace)
        else:
            from twin.automata.verifyta import verify_file

            answers = verify_file(Path(model), formulas, _limits(budget), command=command)
    return Verification(tuple(map(_query_result, answers)))


def _limits(budget: Budget) -> Limits:
    return Limits(deadline=time.monotonic() + budget.seconds_left, progress=budget.progress)


@contextmanager
def model_errors(file: File | None = None) -> Iterator[None]:
    """The checker's complaints are bad input to the user."""
    try:
        yield
    except ModelError as error:
        named = file is None or str(Path(file)) in (error.place or "")
        where = None if named else str(file)
        raise InputError(error.cause, error.remedy, where, error.place) from None


def verifyta_command(engine: Engine, verifyta: File | None) -> list[str] | None:
    arguments.require_choice("engine", engine, ("builtin", "uppaal"))
    if engine == "builtin":
        if verifyta is not None:
            raise InputError("A verifyta is named but not used.", "Add --engine uppaal.")
        return None
    from twin.automata.verifyta import find_verifyta

    with model_errors():
        return find_verifyta(None if verifyta is None else str(verifyta))


def _formulas(model: File, query_file: File | None, queries: Sequence[str]) -> list[str]:
    from twin.automata.query_file import read_queries
    from twin.automata.xml_file import read_model_queries

    listed: Sequence[Query] = ()
    if query_file is not None:
        with model_errors(query_file):
            listed = read_queries(Path(query_file))
    elif not queries:
        listed = read_model_queries(Path(model))
    if formulas := [*(query.formula for query in listed), *queries]:
        return formulas
    raise InputError("The model has no queries.", "Name a .q file, or use --query.", str(model))


def _query_result(answer: Answer) -> QueryResult:
    """The extremes of a search that was cut short are no answer."""
    extremes = () if answer.satisfied is None else answer.extremes
    return QueryResult(
        formula=answer.formula,
        satisfied=answer.satisfied,
        states=answer.states,
        extrema=tuple(Extremum(extreme.value, extreme.attained) for extreme in extremes),
        trace=_run(answer.trace) if answer.trace else None,
        note=answer.note,
    )


def _run(trace: Trace) -> Run:
    steps = (
        RunStep(
            str(step.time),
            tuple(f"{move.process}: {move.source} -> {move.target}" for move in step.moves),
            step.channel,
        )
        for step in trace.steps
    )
    return Run(tuple(steps), str(trace.end), trace.loop_from)
