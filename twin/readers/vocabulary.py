"""The words that tables use, in many languages. They are listed in vocabulary.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from twin.readers import limits

_PLAIN = str.maketrans({"\u0131": "i", "ł": "l", "ø": "o", "đ": "d", "°": "o"})
_ACCENTS = re.compile("[\u0300-\u036f]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_WORD = re.compile(r"[a-z]+(?=[\u3000-\ud7ff])|[\u3000-\ud7ff]+(?=[a-z])|[^\W\d_]+|\d+|[#%]")
_LONGEST_TEXT = 100
_LONGEST_PHRASE = 4
_SHORT_PARTS = {"id", "nr", "no", "op"}


@lru_cache(maxsize=limits.REMEMBERED_CELLS)
def fold(text: str) -> str:
    """Without case and accents, and with one space between words. A number is a word."""
    spaced = unicodedata.normalize("NFKD", _CAMEL.sub(" ", text[:_LONGEST_TEXT]))
    bare = _ACCENTS.sub("", spaced.casefold()).translate(_PLAIN).replace("\u30fb", " ")
    return " ".join(_WORD.findall(unicodedata.normalize("NFC", bare)))


def squeeze(text: str) -> str:
    return fold(text).replace(" ", "")


def meaning(section: str, text: str) -> str | None:
    """The key under which a section lists the whole text."""
    return spellings(section).get(squeeze(text))


def terms(text: str) -> Iterator[str]:
    """The text cut into the longest spellings of headers and units, and the words between."""
    words, known = fold(text).split(), _terms()
    while words:
        # "Time (s)" is not "times".
        sizes = (n for n in range(min(len(words), _LONGEST_PHRASE), 1, -1) if words[n - 1] != "s")
        size = next((size for size in sizes if "".join(words[:size]) in known), 1)
        word = "".join(words[:size])
        yield from _parts(word) or [word]
        del words[:size]


@lru_cache(maxsize=8192)
def _parts(word: str) -> tuple[str, ...]:
    """A compound's known parts, or nothing. German joins them with an s."""
    if word in _terms():
        return (word,)
    for cut in range(len(word) - 1, 0, -1):
        head, tail = word[:cut], word[cut:]
        if head in _terms() and _can_join(head):
            rest = _parts(tail) or _parts(tail.removeprefix("s"))
            if rest and _can_join(rest[0]):
                return (head, *rest)
    return ()


def _can_join(part: str) -> bool:
    return len(part) > 2 or part in _SHORT_PARTS or part[0] >= "\u3000"


def header_count(cells: Iterable[str]) -> int:
    """How many of the cells consist of known words alone."""
    return sum(bool(found) and _terms() >= set(found) for found in map(list, map(terms, cells)))


def code_page_votes(text: str, code_page: str) -> int:
    """The most header words of the code page's languages, English aside, in any one line.

    One word alone may be chance, and counts only beyond the Latin alphabet.
    """
    own = _foreign_words()[code_page]
    lines = (re.split(r"[,;\t|]", line) for line in text.splitlines())
    rows = ({term for cell in cells for term in terms(cell)} & own for cells in lines)
    return max((len(row) for row in rows if len(row) > 1 or not "".join(row).isascii()), default=0)


def code_pages() -> Collection[str]:
    return _foreign_words().keys()


@cache
def spellings(section: str) -> dict[str, str]:
    """A section's spellings, squeezed, each with its key. The first language to list one wins."""
    languages = reversed(_languages().values())
    return {word: key for each in languages for word, key in _listed(each, section).items()}


@cache
def _terms() -> set[str]:
    return {*spellings("headers"), *spellings("units")}


@cache
def _foreign_words() -> dict[str, set[str]]:
    english = _listed(_languages()["English"], "headers")
    words: dict[str, set[str]] = {}
    for language in _languages().values():
        own = {word for word in _listed(language, "headers") if _can_join(word)} - english.keys()
        if "code_page" in language:
            words.setdefault(language["code_page"], set()).update(own)
    return words


def _listed(language: dict[str, Any], section: str) -> dict[str, str]:
    entries = language.get(section, {}).items()
    return {squeeze(word): key for key, words in entries for word in words.split(",")}


@cache
def _languages() -> dict[str, dict[str, Any]]:
    return tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))
