"""Precedence on a sheet or in a file of its own: pairs, lists or a matrix."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from twin.readers import limits, vocabulary
from twin.readers.document import Place
from twin.readers.faults import FaultError, located, quote
from twin.readers.sheets import Row, Sheet
from twin.readers.tables.contents import mostly
from twin.readers.tables.headers import LABELS, read_header
from twin.readers.tables.layout import filled_count
from twin.readers.tables.references import References, is_none

_ARROW = re.compile(r"\s*(?:-+>|=>|→|>|<)\s*")


class Arc(NamedTuple):
    before: str
    later: str
    place: Place


def says_precedence(sheet: Sheet) -> bool:
    """By its name, or by a header."""
    name = sheet.name or ""
    if read_header(name).role in ("predecessors", "successors"):
        return True
    if vocabulary.meaning("sheets", name) == "precedence":
        return True
    headers = [read_header(row.text(e)) for row in sheet.rows[:1] for e in range(len(row.cells))]
    roles = {header.role for header in headers if header.is_known}
    return bool(roles & {"predecessors", "successors"}) and not roles & {"time", "standard"}


def holds_pairs(sheet: Sheet, references: References) -> bool:
    return mostly(lambda row: _is_pair(row, references), sheet.rows[1:] or sheet.rows)


def _is_pair(row: Row, references: References) -> bool:
    texts = [row.text(column) for column, cell in enumerate(row.cells) if cell != ""]
    words = texts if len(texts) > 1 else _halves(texts[0], references)
    return len(set(words)) == len(words) == 2 and all(map(references.find, words))


def read_arcs(sheet: Sheet, references: References) -> list[Arc]:
    """Without a header that says otherwise, the first task of a pair comes before the second."""
    if _is_matrix(sheet.rows, references):
        return list(_matrix_arcs(sheet, references))
    leading = sheet.rows[: limits.TITLE_ROWS]
    start = next((i for i, row in enumerate(leading) if _names_task(row, references)), None)
    if start is None and len(sheet.rows) > 1:
        raise sheet.place().error("No row names a task.", "List pairs of ids, the earlier first.")
    rows = sheet.rows[1 if start is None else start :]
    sides = _sides(sheet.rows[start - 1]) if start else None
    arcs = []
    for row in rows:
        place = sheet.place(row)
        with located(*place):
            arcs += [Arc(*pair, place) for pair in _pairs(row, sides, sheet, references)]
    return arcs


def _names_task(row: Row, references: References) -> bool:
    texts = [row.text(column) for column, cell in enumerate(row.cells) if cell != ""]
    words = texts if len(texts) > 1 else _halves(texts[0], references)
    figures = len(words) > 1 and all(map(str.isdigit, words))
    return figures or (len(words) > 1 and any(map(references.find, words)))


def _sides(header: Row) -> tuple[int, int] | None:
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


def _pairs(
    row: Row, sides: tuple[int, int] | None, sheet: Sheet, references: References
) -> list[tuple[str, str]]:
    filled = [column for column, cell in enumerate(row.cells) if cell != ""]
    if sides:
        headed = {e for other in sheet.rows[:1] for e, cell in enumerate(other.cells) if cell != ""}
        spilled = [e for e in filled if e > max(*sides, *headed) and references.find(row.text(e))]
        cells = [row.cells[column] for column in (*sides, *spilled)]
    elif len(filled) == 1:
        cells = list(_halves(row.text(filled[0]), references))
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


def _halves(text: str, references: References) -> list[str]:
    words = _ARROW.split(text) if _ARROW.search(text) else references.words(text)
    return re.split(r"\s*[-–]\s*", text) if len(words) == 1 and not references.find(text) else words


def _is_matrix(rows: Sequence[Row], references: References) -> bool:
    if len(rows) < 3 or filled_count(rows[0]) < 3:
        return False
    across = [rows[0].text(column) for column in range(1, len(rows[0].cells))]
    return across == [row.text(0) for row in rows[1:]] and all(map(references.find, across))


def _matrix_arcs(sheet: Sheet, references: References) -> Iterator[Arc]:
    """Either way round is in use, so the direction is the one that follows the rows."""
    rows = sheet.rows[1:]
    ids = [references.read(row.cells[0])[0] for row in rows]
    marks = [
        (i, j)
        for i, row in enumerate(rows)
        for j in range(len(ids))
        if not is_none(row.text(j + 1))
    ]
    if len({i < j for i, j in marks if i != j}) > 1:
        cause = "The matrix has marks on both sides of its diagonal, so its direction is unclear."
        raise sheet.place().error(cause, "List the precedence as pairs, the earlier task first.")
    return (
        Arc(ids[min(at)], ids[max(at)], sheet.place(rows[at[0]])) for at in marks if at[0] != at[1]
    )
