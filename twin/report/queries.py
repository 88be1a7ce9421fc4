"""The answers to a model's queries, as JSON and for the terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from twin.model.verification import Extremum, QueryResult, Run
from twin.report.wording import printable

_VERDICTS = {True: "satisfied", False: "NOT satisfied", None: "undecided"}


def queries_to_dict(queries: Sequence[QueryResult]) -> dict[str, Any]:
    return {"queries": [_entry(query) for query in queries]}


def _entry(query: QueryResult) -> dict[str, Any]:
    entry: dict[str, Any] = {"formula": query.formula, "satisfied": query.satisfied}
    if query.extrema:
        entry |= asdict(query.extrema[0])
    if len(query.extrema) > 1:
        entry["values"] = [asdict(extremum) for extremum in query.extrema]
    entry["states"] = query.states
    if query.note:
        entry["note"] = query.note
    if query.trace:
        steps = [asdict(step) | {"moves": list(step.moves)} for step in query.trace.steps]
        entry["trace"] = asdict(query.trace) | {"steps": steps}
    return entry


def queries_summary(queries: Sequence[QueryResult]) -> str:
    return "\n".join(printable(line) for query in queries for line in _lines(query))


def _lines(query: QueryResult) -> Iterator[str]:
    verdict = _VERDICTS[query.satisfied]
    if query.satisfied and query.extrema:
        verdict = ", ".join(map(_extremum, query.extrema))
    yield " ".join(query.formula.split())
    yield f"  {verdict}{f' ({query.states:,} states)' if query.states else ''}"
    if query.note:
        yield f"  {query.note}"
    if query.trace:
        yield from _trace(query.trace)


def _extremum(extremum: Extremum) -> str:
    if extremum.value is None:
        return "unbounded"
    return f"{extremum.value}{'' if extremum.attained else ', not attained'}"


def _trace(run: Run) -> Iterator[str]:
    for number, step in enumerate(run.steps):
        if number == run.loop_from:
            yield "    from here on, again and again:"
        channel = f"  [{step.channel}]" if step.channel else ""
        yield f"    at {step.time}: {'; '.join(step.moves)}{channel}"
    if run.loop_from is None:
        yield f"    until {run.end}"
