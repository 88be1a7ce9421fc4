"""Cells that list tasks, such as "3, 7" or "A and B"."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, time, timedelta
from itertools import count, takewhile

from twin.readers import vocabulary
from twin.readers.faults import FaultError, quote, require_known
from twin.readers.sheets import Cell, cell_text, is_error
from twin.readers.tables.notation.durations import broken_formula
from twin.readers.tables.notation.nested import exact_list

_SEPARATOR = re.compile(r"[,;|\n\u3001\uff0c\uff1b]")
# An id may itself contain these, so they separate only known ids.
_WEAK_SEPARATOR = re.compile(r"[\s/+&\\:\u30fb]+")
_FINISH_TO_START = re.compile(r"(\d+)FS")
_TICKS = frozenset("✓✔☑√●○◯•*+×✗✘")
DITTO = frozenset(['"', "''", '-"-', "〃", "↑", "^", "同上"])
_BRACKETS = "[](){}'\" "
_AS_TEXT = "Format the column as text, and retype the list with semicolons."


def is_none(text: str) -> bool:
    blank = text in ("0", "0.0", "Ø", "ø") or not any(map(str.isalnum, text))
    return (blank and "?" not in text) or vocabulary.meaning("cells", text) == "none"


def is_marked(text: str) -> bool:
    """In a grid, a tick or a dot counts, though it has no letter."""
    return not is_none(text) or text in _TICKS


def split_list(text: str) -> list[str]:
    return [part for part in (each.strip() for each in _SEPARATOR.split(text)) if part]


class References:
    """Finds tasks by id, then by an id in other case or with other zeros, then by name."""

    def __init__(self, ids: Sequence[str], names: Sequence[str] = ()) -> None:
        self.ids = dict.fromkeys(filter(None, ids))
        self.repaired: list[tuple[str, list[str]]] = []
        self._order = {id: index for index, id in enumerate(self.ids)}
        named = set(zip(map(_loose, names), ids, strict=False))
        self._repeated = {key for key, n in Counter(key for key, _ in named).items() if n > 1}
        own = _unique({(_loose(id), id) for id in self.ids})
        self._aliases = _by_number(self.ids) | _unique(named) | own
        self._letters = all(len(id) == 1 and not id.isdecimal() for id in self.ids)

    def find(self, text: str) -> str | None:
        return text if text in self.ids else self._aliases.get(_loose(text))

    def words(self, text: str) -> list[str]:
        """The parts of a list, whether they are known or not."""
        if text in self.ids:
            return [text]
        if exact := exact_list(text):
            return exact
        if is_none(text) or text == "-1":
            return []
        if self.find(text):
            return [text]
        if all(map(self.find, parts := re.split(r"\s*;\s*", text))):
            return parts
        return [word for part in split_list(text.strip(_BRACKETS)) for word in self._divided(part)]

    def read(self, cell: Cell, own: str | None = None) -> list[str]:
        """The ids in a cell, which belongs to the task `own`."""
        text = cell_text(cell)
        if isinstance(cell, date | time | timedelta):
            raise FaultError(f"The spreadsheet turned a list into the date {text}.", _AS_TEXT)
        if is_error(text) and text not in self.ids:
            raise broken_formula(text)
        if text in DITTO and text not in self.ids:
            cause = f"{quote(text)} may mean the task above, or the same list as above."
            raise FaultError(cause, "Write the ids.")
        return [id for word in self.words(text) for id in self._resolved(word, own)]

    def _divided(self, part: str) -> list[str]:
        if self.find(part):
            return [part]
        if self._letters and len(set(part)) == len(part) and self.ids.keys() >= set(part):
            return list(part)
        if link := _FINISH_TO_START.fullmatch(part):
            return [link[1]]
        words = [word.strip(_BRACKETS) for word in _WEAK_SEPARATOR.split(part)]
        # In "D e F", the Portuguese "and" is not the task E.
        kept = [word for word in words if word in self.ids or not _is_padding(word)]
        if not kept or not self.ids.keys() >= set(kept):
            kept = [word for word in words if self.find(word) or not _is_padding(word)]
        return kept if all(map(self.find, kept)) or all(map(str.isdigit, kept)) else [part]

    def _resolved(self, word: str, own: str | None) -> list[str]:
        if id := self.find(word):
            return [id]
        if _loose(word) in self._repeated:
            cause = f"Several tasks are called {quote(word)}."
            raise FaultError(cause, "Give the tasks ids, and list those.")
        ids = self._from_decimal(word, own) or self._from_dashes(word)
        if not ids:
            self._refuse_thousands(word)
            require_known("task", word, self.ids)
        return ids

    def _from_decimal(self, word: str, own: str | None) -> list[str]:
        """Where the comma is the decimal mark, "1,2" becomes 1.2, and so does "1,20"."""
        first, _, second = word.partition(".")
        before = self.find(first) if first.isdigit() and second.isdigit() else None
        endings = takewhile(lambda text: len(text) < 10, (second + "0" * n for n in count()))
        others = [id for id in map(self.find, endings) if id and id not in (own, before)]
        if not before or not others:
            return []
        if len(others) > 1:
            lists = " or ".join(quote(f"{before},{other}") for other in others)
            raise FaultError(f"A spreadsheet turned {lists} into the number {word}.", _AS_TEXT)
        self.repaired.append((word, [before, *others]))
        return [before, *others]

    def _from_dashes(self, word: str) -> list[str]:
        found = [self.find(part.strip()) for part in re.split(r"[-–~]|\.\.", word)]
        ids = [id for id in found if id]
        if len(ids) < len(found):
            return []
        if len(ids) == 2 and self._order[ids[1]] - self._order[ids[0]] > 1:
            cause = f"{quote(word)} may be two tasks, or all from the one to the other."
            raise FaultError(cause, "List the tasks with commas.")
        return ids

    def _refuse_thousands(self, word: str) -> None:
        if word.isdigit() and len(word) > 3 and self.find(word[:-3]) and self.find(word[-3:]):
            listed = quote(f"{word[:-3]},{word[-3:]}")
            raise FaultError(f"A spreadsheet may have turned {listed} into {word}.", _AS_TEXT)


def _is_padding(word: str) -> bool:
    return is_none(word) or vocabulary.meaning("cells", word) == "and"


def _loose(text: str) -> str:
    plain = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    whole = re.fullmatch(r"0*(\d+)(?:\.0?)?", plain)
    return whole[1] if whole else plain


def _by_number(ids: Iterable[str]) -> dict[str, str]:
    """Where all ids are like "Task 7" or "OP20", lists often give the number alone."""
    parts = {id: re.fullmatch(r"(\D+)(\d+)", id) for id in ids}
    if len({match and match[1] for match in parts.values()}) > 1:
        return {}
    return _unique((_loose(match[2]), id) for id, match in parts.items() if match)


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    pairs = list(pairs)
    counts = Counter(key for key, _ in pairs)
    return {key: id for key, id in pairs if key and counts[key] == 1}


def known_share(texts: Iterable[str], references: References) -> float:
    """Of the words in these lists, the share that name a task."""
    words = [word for text in texts for word in references.words(text)]
    return sum(references.find(word) is not None for word in words) / len(words) if words else 0
