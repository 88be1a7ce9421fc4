"""The words that tables use, in many languages. They are listed in vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

_PLAIN = str.maketrans({"\u0131": "i", "ł": "l", "ø": "o", "đ": "d", "º": "o", "°": "o"})
_ACCENTS = re.compile("[\u0300-\u036f]")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Without case and accents, and with one space between words. A number is a word."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)", " ", text)
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", spaced).casefold()).translate(_PLAIN)
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[#%]", unicodedata.normalize("NFC", bare)))


def squeeze(text: str) -> str:
    return fold(text).replace(" ", "")


def meaning(section: str, text: str) -> str | None:
    """The key under which a section lists the whole text."""
    return words(section).get(squeeze(text))


@cache
def words(section: str) -> dict[str, str]:
    """A section's spellings, squeezed, each with its key."""
    return {
        squeeze(spelling): key
        for key, spellings in _sections()[section].items()
        for spelling in spellings.split(",")
        if spelling.strip()
    }


@cache
def _sections() -> dict[str, dict[str, str]]:
    return tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))
