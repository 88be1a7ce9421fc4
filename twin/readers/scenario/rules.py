"""The entries under `rules`, with the names in them looked up."""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

from twin.model.rules import COUNTED, TOOL_TYPES, Allowed, Apart, Limit, Rule, Together
from twin.model.tasks import Task
from twin.readers.faults import (
    FaultError,
    KeyPath,
    listing,
    require_distinct,
    require_known,
    with_paths,
)
from twin.readers.scenario.schema import RuleEntry


def build_rules(entries: Sequence[RuleEntry], tasks: Sequence[Task]) -> tuple[Rule, ...]:
    ids, subjects = dict.fromkeys(task.id for task in tasks), _subjects(tasks)
    return tuple(_rule(entry, ids, subjects, ("rules", i)) for i, entry in enumerate(entries))


def rule_notes(rules: Sequence[Rule], tasks: Sequence[Task]) -> Iterator[str]:
    """A misspelt attribute would else count as 0 unnoticed."""
    limited = {rule.subject for rule in rules if isinstance(rule, Limit)}
    unused = [name for name in _subjects(tasks) if name not in limited]
    if attributes := [name for name in unused if name != TOOL_TYPES]:
        yield f"No rule limits these attributes, so they were left unused: {listing(attributes)}."
    if TOOL_TYPES in unused:
        yield f"No rule limits '{TOOL_TYPES}', so the tasks' tools were left unused."


def task_ids(ids: Sequence[str], known: Collection[str], path: KeyPath) -> tuple[str, ...]:
    for id, place in with_paths(ids, path):
        require_known("task", id, known, place)
    require_distinct("task", with_paths(ids, path), "Name it once in this list.")
    return tuple(ids)


def _subjects(tasks: Sequence[Task]) -> Collection[str]:
    """What the tasks state only so that a rule can limit it."""
    names = [name for task in tasks for name, _ in task.attributes]
    return dict.fromkeys(names + [TOOL_TYPES] * any(task.tools for task in tasks))


def _rule(entry: RuleEntry, ids: Collection[str], subjects: Collection[str], path: KeyPath) -> Rule:
    if entry.task:
        require_known("task", entry.task, ids, (*path, "task"))
        return Allowed(entry.task, entry.positions)
    if entry.limit:
        _check_subject(entry.limit, subjects, (*path, "limit"))
        return Limit(entry.limit, entry.max or Fraction(0), entry.positions)
    if entry.together:
        return Together(task_ids(entry.together, ids, (*path, "together")))
    return Apart(task_ids(entry.apart or (), ids, (*path, "apart")))


def _check_subject(subject: str, stated: Collection[str], path: KeyPath) -> None:
    if subject == TOOL_TYPES and subject not in stated:
        raise FaultError("No task has any tools.", "Give tasks 'tools: [a, b]'.", path)
    require_known("attribute", subject, dict.fromkeys([*stated, *COUNTED]), path)
