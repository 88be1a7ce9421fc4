"""What a column holds, judged by its cells. A few odd cells, such as a mistake, change nothing."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from twin.readers import vocabulary
from twin.readers.sheets import is_error
from twin.readers.tables.layout import Table
from twin.readers.tables.notation.durations import is_duration
from twin.readers.tables.notation.references import References, is_none, known_share

_Item = TypeVar("_Item")
_MOST = 0.7
_CODE = re.compile(r"[^\W\d_]{1,2}|(?=.*\d)[^\W\d_]{0,9}[-_ .#]?[\w.\-/]{1,10}|\d+,\d+")


def mostly(test: Callable[[_Item], object], items: Sequence[_Item], share: float = _MOST) -> bool:
    return bool(items) and sum(bool(test(item)) for item in items) >= share * len(items)


def is_code(text: str) -> bool:
    """Like 7, B, OP10 or 1.2.3, and unlike a name."""
    return _CODE.fullmatch(text) is not None and (text.isascii() or any(map(str.isdigit, text)))


def holds_codes(table: Table, column: int) -> bool:
    return mostly(is_code, table.texts(column))


def holds_labels(table: Table, column: int) -> bool:
    """Nearly every row has a value of its own."""
    return len(set(filter(None, table.texts(column)))) >= _MOST * len(table.rows)


def holds_names(table: Table, column: int) -> bool:
    texts = table.texts(column)
    return holds_labels(table, column) and not mostly(is_code, texts, 0.5)


def holds_ids(table: Table, column: int) -> bool:
    """Numbers must be whole, and rise unless they stand first."""
    texts = list(filter(None, table.texts(column)))
    if not holds_labels(table, column) or not holds_codes(table, column):
        return False
    if not holds_times(table, column):
        return True
    numbers = [int(text) for text in texts if text.isdecimal()]
    whole = len(numbers) >= _MOST * len(texts)
    return whole and (column == table.filled[0] or numbers == sorted(numbers))


def holds_times(table: Table, column: int) -> bool:
    cells = [row.cells[column] for row in table.rows]
    stated = [cell for cell in cells if not isinstance(cell, str) or _is_stated(cell)]
    return mostly(is_duration, stated)


def _is_stated(text: str) -> bool:
    return text == "0" or not (is_none(text) or is_error(text))


def holds_categories(table: Table, column: int, share: float) -> bool:
    texts = [text for text in table.texts(column) if not is_none(text)]
    return mostly(lambda text: vocabulary.meaning("categories", text), texts, share)


def holds_tasks(table: Table, column: int, ids: Sequence[str], references: References) -> bool:
    """Lists of other tasks. Some task has none, as precedence has a start and an end."""
    texts = table.texts(column)
    lists = [references.words(text) for text in texts]
    if all(lists) or known_share(texts, references) < 0.6:
        return False
    if any(len(words) > 1 for words in lists):
        return True
    named = [(id, references.find(words[0])) for id, words in zip(ids, lists, strict=True) if words]
    varied = len({other for _, other in named}) >= len(named) / 3
    if not varied or any(other in (id, None) for id, other in named):
        return False
    # Small figures look like ids, but point at random to earlier and later rows.
    backward = backward_share(table, column, ids, references)
    return not holds_times(table, column) or "0" not in texts or max(backward, 1 - backward) > 0.9


def backward_share(table: Table, column: int, ids: Sequence[str], references: References) -> float:
    """Of the tasks that a column lists, the share that stand in an earlier row."""
    index = {id: position for position, id in enumerate(ids)}
    earlier = [
        index[other] < position
        for position, text in enumerate(table.texts(column))
        for other in map(references.find, references.words(text))
        if other
    ]
    return sum(earlier) / len(earlier)
