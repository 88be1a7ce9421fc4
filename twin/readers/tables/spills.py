"""Cells that an unquoted separator has pushed under the wrong header."""

from collections.abc import Iterator, Sequence

from twin.readers.faults import quote
from twin.readers.sheets import Row
from twin.readers.tables.columns.choices import Columns
from twin.readers.tables.columns.times import TIME_ROLES
from twin.readers.tables.layout import Table
from twin.readers.tables.notation.durations import is_duration
from twin.readers.tables.notation.references import References, is_none

_QUOTING = "Put a cell that contains the separator in double quotes."


def rejoin_lists(table: Table, columns: Columns, references: References) -> list[int]:
    """Refuses rows in which an unquoted separator has shifted cells.

    A list in the last column loses nothing by that, so its further columns are returned.
    """
    header = table.header_row
    lists = max(columns["predecessors"] + columns["successors"], default=None)
    beyond = [] if lists is None else list(_unheaded_lists(table, lists, references))
    if table.sheet.separator is None or header is None:
        return beyond
    uneven = len({row.width for row in table.rows}) > 1
    for row in table.rows:
        extra = [each for each in range(header.width, len(row.cells)) if row.cells[each] != ""]
        wide = row.width > header.width and uneven
        if set(extra) - set(beyond) or (wide and _has_split_number(table, columns, row)):
            raise table.error("The row has more cells than the header.", _QUOTING, row)
    if lists is not None and lists + 1 < min(header.width, len(table.headers)) and not beyond:
        _refuse_spill(table, columns, lists, references)
    return beyond


def _unheaded_lists(table: Table, lists: int, references: References) -> Iterator[int]:
    for column in range(lists + 1, len(table.headers)):
        rows = [row for row in table.rows if row.cells[column] != ""]
        continued = all(row.text(column - 1) and references.find(row.text(column)) for row in rows)
        if table.headers[column].text or not rows or not continued:
            return
        yield column


def _has_split_number(table: Table, columns: Columns, row: Row) -> bool:
    times = [each for role in TIME_ROLES for each in columns[role] if each + 1 < len(row.cells)]
    split = any(row.text(each).isdigit() and row.text(each + 1).isdigit() for each in times)
    return split and table.sheet.separator == ","


def _refuse_spill(table: Table, columns: Columns, lists: int, references: References) -> None:
    """A task right after a list has spilled if the row is too long, or if it is out of place."""
    separator, following = table.sheet.separator or "", lists + 1
    suspects = [
        row
        for row in table.rows
        if not is_none(row.text(lists)) and references.find(row.text(following))
    ]
    usual = min(row.width for row in table.rows)
    widest = max(usual, table.header_row.width if table.header_row else 0)
    spilled: Sequence[Row] = [row for row in suspects if row.width > widest]
    numbers = {row.number for row in suspects}
    others = [row.text(following) for row in table.rows if row.number not in numbers]
    unquoted = separator in ",;" and not any(separator in text for text in table.texts(lists))
    foreign = not any(references.find(text) or is_duration(text) for text in others)
    if unquoted and foreign and following in columns.free and not columns.given:
        spilled = spilled or suspects
    if spilled:
        row = spilled[0]
        raise table.error(
            f"{quote(row.text(following))} stands under {table.label(following)}, but seems to "
            f"continue the list {quote(row.text(lists))}.",
            f"{_QUOTING} If the row is right, confirm the list with --column ROLE=HEADER.",
            row,
        )
