"""Precedence on a sheet or in a file of its own: pairs, lists or a matrix."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from twin.readers import limits, vocabulary
from twin.readers.document import Place
from twin.readers.faults import FaultError, located, quote
from twin.readers.sheets import Cell, Row, Sheet, cell_text
from twin.readers.tables.columns.contents import mostly
from twin.readers.tables.layout import filled_count
from twin.readers.tables.notation.headers import LABELS, LINKS, TIMES, read_header
from twin.readers.tables.notation.references import References, is_marked

_ARROW = re.compile(r"\s*(?:-+>|=>|→|>|<)\s*")


class Arc(NamedTuple):
    before: str
    later: str
    place: Place


def is_named_precedence(sheet: Sheet) -> bool:
    name = sheet.name or ""
    return read_header(name).role in LINKS or vocabulary.meaning("sheets", name) == "precedence"


def says_precedence(sheet: Sheet) -> bool:
    """By its name, or by a header."""
    if is_named_precedence(sheet):
        return True
    headers = [read_header(row.text(e)) for row in sheet.rows[:1] for e in range(len(row.cells))]
    roles = {header.role for header in headers if header.is_known}
    return bool(roles & {*LINKS}) and not roles & {*TIMES}


def holds_pairs(sheet: Sheet, references: References) -> bool:
    return mostly(lambda row: _is_pair(row, references), sheet.rows[1:] or sheet.rows)


def _is_pair(row: Row, references: References) -> bool:
    texts = [row.text(column) for column, cell in enumerate(row.cells) if cell != ""]
    words = texts if len(texts) > 1 else _halves(texts[0], references)
    return len(set(words)) == len(words) == 2 and all(map(references.find, words))


def read_arcs(sheet: Sheet, references: References) -> list[Arc]:
    """Without a header that says otherwise, the first task of a pair comes before the second."""
    leading = sheet.rows[: limits.TITLE_ROWS]
    for index in range(len(leading)):
        if _is_matrix(sheet.rows[index:], references):
            return _matrix_arcs(sheet, sheet.rows[index + 1 :], references)
    start = next((i for i, row in enumerate(leading) if _names_task(row, references)), None)
    if start is None and len(sheet.rows) > 1:
        raise sheet.place().error("No row names a task.", "List pairs of ids, the earlier first.")
    header = next(filter(sides, reversed(sheet.rows[: start or 0])), None)
    rows = sheet.rows[1 if start is None else start :]
    arcs = []
    for row in rows:
        place = sheet.place(row)
        with located(*place):
            arcs += [Arc(*pair, place) for pair in _pairs(row, header, references)]
    if header is None and not any(_ARROW.search(cell_text(c)) for row in rows for c in row.cells):
        _refuse_backward(arcs, references)
    return arcs


def _refuse_backward(arcs: Sequence[Arc], references: References) -> None:
    """Such pairs are as likely a task and its predecessor."""
    order = {id: index for index, id in enumerate(references.ids)}
    if 2 * sum(order[arc.before] > order[arc.later] for arc in arcs) > len(arcs):
        raise arcs[0].place.error(
            "Most pairs run against the order of the tasks, so their direction is unclear.",
            "Head the columns 'from' and 'to', or 'task' and 'predecessor'.",
        )


def _names_task(row: Row, references: References) -> bool:
    texts = [row.text(column) for column, cell in enumerate(row.cells) if cell != ""]
    words = texts if len(texts) > 1 else _halves(texts[0], references)
    figures = len(words) > 1 and all(map(str.isdigit, words))
    return figures or (len(words) > 1 and any(map(references.find, words)))


@lru_cache(maxsize=16)
def sides(header: Row) -> tuple[int, int] | None:
    """The columns of the earlier and of the later tasks."""
    texts = [header.text(column) for column in range(len(header.cells))]
    roles = [read_header(text).role for text in texts]
    ends = [
        next(
            filter(None, (vocabulary.meaning("pairs", w) for w in vocabulary.fold(text).split())),
            None,
        )
        for text in texts
    ]
    if "before" in ends and "later" in ends:
        return ends.index("before"), ends.index("later")
    own = next((roles.index(role) for role in LABELS if role in roles), None)
    before = roles.index("predecessors") if "predecessors" in roles else own
    later = roles.index("successors") if "successors" in roles else own
    return None if before is None or later is None or before == later else (before, later)


def _pairs(row: Row, header: Row | None, references: References) -> list[tuple[str, str]]:
    filled = [column for column, cell in enumerate(row.cells) if cell != ""]
    if header and (ends := sides(header)):
        earlier, later = (_listed(row, header, end, references) for end in ends)
        return [(one, other) for one in earlier for other in later]
    if len(filled) == 1:
        cells: list[Cell] = list(_halves(row.text(filled[0]), references))
    else:
        cells = [row.cells[column] for column in filled]
    if len(cells) == 1 and "." in str(cells[0]):
        cells = list(references.read(cells[0]))
    if cells == ["-1", "-1"]:
        return []
    if len(cells) != 2:
        shown = quote(" ".join(row.text(column) for column in filled))
        raise FaultError(f"{shown} is not a pair of tasks.", "Give the earlier, then the later.")
    earlier, later = map(references.read, cells)
    return [(one, other) for one in earlier for other in later]


def _listed(row: Row, header: Row, column: int, references: References) -> list[str]:
    """A list may go on under "Predecessor 2", or under no header."""
    role, ids = read_header(header.text(column)).role, references.read(row.cells[column])
    for each in range(column + 1, len(row.cells)):
        goes_on = role in LINKS and read_header(header.text(each)).role == role
        if not goes_on and (header.text(each) or not references.find(row.text(each))):
            break
        if role not in LINKS:
            shown = quote(" ".join(filter(None, map(cell_text, row.cells))))
            raise FaultError(f"{shown} is not a pair of tasks.", "Give each pair a row.")
        ids += references.read(row.cells[each])
    return ids


def _halves(text: str, references: References) -> list[str]:
    words = _ARROW.split(text) if _ARROW.search(text) else references.words(text)
    return re.split(r"\s*[-–]\s*", text) if len(words) == 1 and not references.find(text) else words


def _is_matrix(rows: Sequence[Row], references: References) -> bool:
    if not 2 < len(rows) == len(rows[0].cells) or filled_count(rows[0]) < 3:
        return False
    across = [rows[0].text(column) for column in range(1, len(rows[0].cells))]
    return across == [row.text(0) for row in rows[1:]] and all(map(references.find, across))


def _matrix_arcs(sheet: Sheet, rows: Sequence[Row], references: References) -> list[Arc]:
    ids = [references.read(row.cells[0])[0] for row in rows]
    with located(*sheet.place()):
        return [Arc(ids[i], ids[j], sheet.place(rows[i])) for i, j in matrix_pairs(rows, 1)]


def matrix_pairs(rows: Sequence[Row], start: int) -> list[tuple[int, int]]:
    """Either way round is in use, so the direction is the one that follows the rows."""
    marks = [
        (i, j)
        for i, row in enumerate(rows)
        for j in range(len(rows))
        if i != j and is_marked(row.text(start + j))
    ]
    if len({i < j for i, j in marks}) > 1:
        cause = "The matrix has marks on both sides of its diagonal, so its direction is unclear."
        raise FaultError(cause, "List the precedence as pairs, the earlier task first.")
    return [(min(mark), max(mark)) for mark in marks]
