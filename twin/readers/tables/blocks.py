"""A second table on the sheet of tasks: beside the first, or below it."""

from collections.abc import Sequence
from dataclasses import replace

from twin.readers.sheets import Row, Sheet, cell_text
from twin.readers.tables.layout import Table, filled_count
from twin.readers.tables.notation.durations import is_duration
from twin.readers.tables.notation.headers import LABELS, TIMES, read_header
from twin.readers.tables.pairs import sides


def split_blocks(table: Table) -> tuple[Table, list[Sheet], list[Row]]:
    """The tasks' own table, tables of precedence, and the rows of any other table."""
    table, beside = _split_beside(table)
    start = next((i for i in range(1, len(table.rows)) if _begins_table(table, i)), None)
    if start is None:
        return table, beside, []
    table, below = replace(table, rows=table.rows[:start]), table.rows[start:]
    if sides(below[0]):
        return table, [*beside, replace(table.sheet, rows=below)], []
    return table, beside, list(below)


def _split_beside(table: Table) -> tuple[Table, list[Sheet]]:
    """An empty column parts the two."""
    header, width = table.header_row, len(table.headers)
    timed = max((e for e, each in enumerate(table.headers) if each.role in TIMES), default=width)
    empty = (e for e in range(timed, width) if e not in table.filled and not table.headers[e].text)
    gap = next(empty, None)
    if header is None or gap is None:
        return table, []
    right = _columns([header, *table.rows], gap, width)
    if not right or right[0].number != header.number or not sides(right[0]):
        return table, []
    left = replace(table, headers=table.headers[:gap], rows=_columns(table.rows, 0, gap))
    return replace(left, header_row=_columns([header], 0, gap)[0]), [
        replace(table.sheet, rows=right)
    ]


def _columns(rows: Sequence[Row], start: int, end: int) -> tuple[Row, ...]:
    cut = (Row(row.number, row.cells[start:end], min(row.width, end) - start) for row in rows)
    return tuple(filter(filled_count, cut))


def _begins_table(table: Table, index: int) -> bool:
    """A header after a blank row, unless it heads tasks and their times as the first one does."""
    row = table.rows[index]
    if row.number == table.rows[index - 1].number + 1 or any(map(is_duration, row.cells)):
        return False
    headers = [read_header(cell_text(cell)) for cell in row.cells]
    same = {
        new.role for new, old in zip(headers, table.headers, strict=True) if new.role == old.role
    }
    if table.header_row is None or (
        same & {*LABELS} and (same & {*TIMES} or len(same - {None}) > 2)
    ):
        return False
    roles = {header.role for header in headers if header.is_known} - {"other", "total", "summary"}
    return len(roles) > 1 or sides(row) is not None
