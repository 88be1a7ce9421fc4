"""Grids, in which a cell's column says something: its station, its category, or a predecessor.

Each is folded into the plain columns that the other steps know.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from twin.readers.faults import located
from twin.readers.sheets import Cell, Row
from twin.readers.tables.layout import Table
from twin.readers.tables.notation.durations import is_duration
from twin.readers.tables.notation.headers import TIMES, Header, read_header
from twin.readers.tables.notation.references import is_marked
from twin.readers.tables.pairs import matrix_pairs
from twin.readers.tables.rows import typical_rows

_Fill = Callable[[Row], Cell]


def fold_grids(table: Table) -> Table:
    table = _times_for_marks(_fold_matrix(table))
    headers = list(enumerate(table.headers))
    table = _fold(table, {e: _station(h.text) for e, h in headers if h.is_station}, "station")
    table = _fold(table, {e: word for e, h in headers if (word := h.category)}, "category")
    return _fold(table, {e: "" for e, h in headers if _is_kind_of_time(h)}, None)


def _station(header: str) -> str:
    return header.split("(")[0].split("[")[0].strip() or header


def _is_kind_of_time(header: Header) -> bool:
    """Like "Manual SMV" or "SMV M/C"."""
    return header.role in TIMES and ("part" in header.hints or "m/c" in header.text.casefold())


def _fold(table: Table, labels: Mapping[int, str], role: str | None) -> Table:
    """Each task has its time, or a mark, in just one of these columns."""

    def marked(row: Row) -> list[int]:
        return [each for each in labels if is_marked(row.text(each))]

    rows = typical_rows(table).rows if len(labels) > 1 else ()
    marks = [[row.cells[each] for each in marked(row)] for row in rows]
    if not any(marks) or any(len(cells) > 1 for cells in marks):
        return table
    fills: dict[str, _Fill] = {}
    timed = any(
        h.role in TIMES and h.is_known for e, h in enumerate(table.headers) if e not in labels
    )
    if not timed and all(is_duration(cells[0]) for cells in marks if cells):
        units = {table.headers[each].unit for each in labels} - {None}
        if len(units) > 1:
            return table
        fills["time"] = lambda row: next((row.cells[each] for each in marked(row)), "")
    if role:
        fills[role] = lambda row: next((labels[each] for each in marked(row)), "")
    return _replaced(table, list(labels), fills) if fills else table


def _times_for_marks(table: Table) -> Table:
    """Beside one time, crosses under "Model A" and "Model B" say which products need a task."""
    headers = list(enumerate(table.headers))
    times = [each for each, header in headers if header.role in TIMES and header.is_known]
    products = [each for each, header in headers if header.role == "product" and header.rest]
    if len(times) != 1 or len(products) < 2:
        return table
    marks = {row.text(each).casefold() for row in typical_rows(table).rows for each in products}
    if [len(mark) for mark in filter(is_marked, marks)] != [1]:
        return table
    time, unit = times[0], table.headers[times[0]].unit
    new = {each: replace(table.headers[each], unit=unit) for each in products}

    def fill(column: int) -> _Fill:
        return lambda row: row.cells[time] if is_marked(row.text(column)) else ""

    rows = typical_rows(table).rows
    if not all(any(is_marked(row.text(each)) for each in products) for row in rows):
        return table
    return _changed(table, new | {time: read_header("")}, {each: fill(each) for each in products})


def _fold_matrix(table: Table) -> Table:
    """Beside the times, the tasks' ids head a precedence matrix."""
    rows, texts = typical_rows(table).rows, [header.text for header in table.headers]
    if not 2 < len(rows) < len(texts):
        return table
    for own in table.filled:
        ids = [row.text(own) for row in rows]
        start = next((e for e in range(own + 1, len(texts)) if texts[e:][: len(ids)] == ids), None)
        if start is None or len({row.text(start + i) for row in rows for i in range(len(ids))}) > 3:
            continue
        before: dict[int, list[str]] = {}
        with located(*table.sheet.place(table.header_row)):
            for earlier, later in matrix_pairs(rows, start):
                before.setdefault(rows[later].number, []).append(ids[earlier])
        lists = {number: "; ".join(each) for number, each in before.items()}
        return _with_lists(table, range(start, start + len(ids)), lists)
    return table


def _with_lists(table: Table, columns: Sequence[int], lists: Mapping[int, str]) -> Table:
    return _replaced(table, columns, {"predecessors": lambda row: lists.get(row.number, "")})


def _replaced(table: Table, columns: Sequence[int], fills: Mapping[str, _Fill]) -> Table:
    """The first of the columns take the new roles, and the others are emptied."""
    text = f"{table.headers[columns[0]].text} ... {table.headers[columns[-1]].text}"
    unit = next(filter(None, (table.headers[each].unit for each in columns)), None)
    headers = dict.fromkeys(columns, read_header(""))
    for column, role in zip(columns, fills, strict=False):
        headers[column] = Header(text, frozenset({role}), unit if role == "time" else None, ())

    return _changed(table, headers, dict(zip(columns, fills.values(), strict=False)))


def _changed(table: Table, headers: Mapping[int, Header], fills: Mapping[int, _Fill]) -> Table:
    """A column with a new header but no fill is emptied."""

    def changed(row: Row) -> Row:
        if table.header_row and row.cells == table.header_row.cells:
            return row
        new: dict[int, Cell] = dict.fromkeys(headers, "")
        new |= {column: fill(row) for column, fill in fills.items()}
        return row._replace(cells=tuple(new.get(e, cell) for e, cell in enumerate(row.cells)))

    return replace(
        table,
        headers=tuple(headers.get(each, header) for each, header in enumerate(table.headers)),
        rows=tuple(map(changed, table.rows)),
    )
