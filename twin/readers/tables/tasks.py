"""A table's rows as tasks."""

import re
from collections.abc import Collection, Sequence

from twin.model.tasks import Task
from twin.model.times import Fixed
from twin.readers.faults import FaultError, located, quote
from twin.readers.integrity import check_task_count, check_tasks
from twin.readers.numbers import Numbers
from twin.readers.tables.cells import Row, Table
from twin.readers.tables.columns import Columns

_NONE = {"", "-", "--", "–", "—", "0", "none", "n/a", "na", "null"}
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum)( time)?:?", re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")


def read_tasks(
    table: Table, columns: Columns, numbers: Numbers
) -> tuple[tuple[Task, ...], list[str]]:
    """The tasks, and notes on how they were read."""
    totals = {row.number for row in table.rows if _is_total(row, columns)}
    rows = [row for row in table.rows if row.number not in totals]
    notes = [f"Row {number} is a total and was left unused." for number in sorted(totals)]
    with located(table.file, f"row {table.header.number}"):
        check_task_count(len(rows))
    if _has_decimal_commas(table, rows, columns.time):
        notes.append("A comma in a time was read as the decimal mark.")
    tasks = tuple(
        _task(table, row, after, columns, numbers)
        for row, after in zip(rows, _predecessors(rows, columns), strict=True)
    )
    try:
        check_tasks(tasks)
    except FaultError as fault:
        raise table.error(rows[int(fault.path[1])], fault.cause, fault.remedy) from None
    return tasks, notes


def _task(
    table: Table, row: Row, after: tuple[str, ...], columns: Columns, numbers: Numbers
) -> Task:
    id = row.cells[columns.id]
    if not id:
        raise table.error(row, "The row has no task id.", "Fill it in, or delete the row.")
    try:
        time = numbers.time(row.cells[columns.time].replace(",", "."), columns.unit)
    except FaultError as fault:
        raise table.error(row, f"Time of task {quote(id)}: {fault.cause}", fault.remedy) from None
    name = None if columns.name is None else row.cells[columns.name] or None
    return Task.manual(id, Fixed(time), after, name)


def _is_total(row: Row, columns: Columns) -> bool:
    """The word "total" stands first in the row, and the row follows no task."""
    if columns.predecessors is not None and row.cells[columns.predecessors]:
        return False
    label = row.cells[columns.id] or next(filter(None, row.cells))
    return _TOTAL.fullmatch(label) is not None


def _has_decimal_commas(table: Table, rows: Sequence[Row], column: int) -> bool:
    """Refuses a column in which a comma or a point could also mark thousands."""
    commas = [row for row in rows if "," in row.cells[column]]
    if not commas:
        return False
    first = quote(commas[0].cells[column])
    remedy = "Write all times with a decimal point and no thousands separator."
    if any("." in row.cells[column] for row in rows):
        raise table.error(commas[0], f"The times mix points with commas, as in {first}.", remedy)
    if all(_MAYBE_THOUSANDS.match(row.cells[column]) for row in commas):
        raise table.error(commas[0], f"The comma in {first} may be decimal or thousands.", remedy)
    return True


def _predecessors(rows: Sequence[Row], columns: Columns) -> list[tuple[str, ...]]:
    ids = [row.cells[columns.id] for row in rows]
    if columns.predecessors is None:
        return [(), *((id,) for id in ids[:-1])]
    known = set(ids)
    return [tuple(dict.fromkeys(_split(row.cells[columns.predecessors], known))) for row in rows]


def _split(cell: str, known: Collection[str]) -> list[str]:
    """An id may itself contain a space or a slash, so these separate only known ids."""
    if cell in known:
        return [cell] if cell else []
    if cell.casefold() in _NONE:
        return []
    ids: list[str] = []
    for part in filter(None, map(str.strip, re.split(r"[,;|\n]", cell))):
        words = re.split(r"[\s/+&]+", part)
        ids += words if part not in known and all(word in known for word in words) else [part]
    return ids
