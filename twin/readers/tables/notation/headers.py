"""What a column's header says: its role, a unit, and whatever else stands in it."""

import re
from dataclasses import dataclass
from functools import lru_cache

from twin.readers import limits, vocabulary

# Where a header has words of several kinds, the first of these is its role.
_ROLES = (
    *("other", "summary", "total", "demand", "predecessors", "successors", "sd", "category"),
    *("copies", "station", "tools", "max", "reading", "standard", "rated", "time", "cycle"),
    *("unit", "product", "name", "id", "number", "sequence", "task"),
)
TIMES = ("standard", "rated", "time", "cycle")
LABELS = ("id", "number", "task", "sequence", "name")
LINKS = ("predecessors", "successors")

_IN_MINUTES = {"sam", "smv", "standardminutes", "standardminutevalue"}
_CLOCKS = {"h:mm:ss": r"\bh+:mm:ss\b", "mm:ss": r"\b(m+|min):(ss?|sec)\b", "h:mm": r"\bh+:mm\b"}
_PLAINER = {
    r"(?<=\d)(st|nd|rd|th)\b": "",
    r"(?<![(\[\d])(@|\bat)\s*100\s*%": "",
    r"\b(1/100|0[.,]01)\s*min\w*": "cmin",
}
_PER = re.compile(r"\w\.?\s*(?:/|\b(?:per|pro|par|por)\s)\s*(\w+)\W*$", re.IGNORECASE)
_PLURAL = re.compile(r"(?<=[a-z]{4})(?<!time)(?<!zeit)\((s|es|en|n)\)", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """`kinds` are the vocabulary's keys for its words, and `rest` the words that it lacks."""

    text: str
    kinds: frozenset[str]
    unit: str | None
    rest: tuple[str, ...]

    @property
    def role(self) -> str | None:
        """A unit alone, as in "Seconds", heads a time."""
        if self.kinds >= {"unit", "time"} or (self.unit and self.kinds == {"unit"}):
            return "time"
        role = next((role for role in _ROLES if role in self.kinds), None)
        if role is None and "mean" in self.kinds:
            return "mean"
        return "time" if self.unit and role in (None, "task") else role

    @property
    def is_known(self) -> bool:
        return self.role is not None and not self.rest

    @property
    def hints(self) -> set[str]:
        """What its words may mean, if the cells bear that out."""
        words = (self.text, *vocabulary.terms(self.text))
        return set(filter(None, (vocabulary.meaning("hints", word) for word in words)))

    @property
    def is_station(self) -> bool:
        """One particular station, as in "Station 2" or "WS-B"."""
        named = len(self.rest) == 1 and (self.rest[0].isdigit() or len(self.rest[0]) == 1)
        return named and self.kinds - {"filler", "number", "time"} == {"station"}

    @property
    def category(self) -> str | None:
        """The word in "VA" or "NVA time (s)"."""
        bare = re.sub(r"[(\[].*", "", self.text).split()
        words = " ".join(word for word in bare if read_header(word).role != "time")
        return words if vocabulary.meaning("categories", words) else None


@lru_cache(maxsize=limits.REMEMBERED_CELLS)
def read_header(text: str) -> Header:
    words, unit = _without_clock(text)
    for pattern, plain in _PLAINER.items():
        words = re.sub(pattern, plain, words, flags=re.IGNORECASE)
    found = list(vocabulary.terms(words))
    headers, units = vocabulary.spellings("headers"), vocabulary.spellings("units")
    stated = [term for term in found if term in units and _is_unit(term, found, text)]
    # In "Time (sn)" the word is a unit, and in "S/N" a number.
    named = [term for term in found if term not in stated[-1:]]
    kinds = frozenset(headers[term] for term in named if term in headers)
    unit = unit or (units[stated[-1]] if stated else None)
    if _is_rate(text) and not kinds & {*TIMES, "sd", "reading", "max", "mean"}:
        kinds |= {"other"}
    if unit is None and _IN_MINUTES.intersection(found):
        unit = "min"
    return Header(text, kinds, unit, tuple(term for term in named if term not in headers))


def _is_rate(text: str) -> bool:
    """Like "Pcs/hr" or "Parts per minute"."""
    per = _PER.search(text[-40:])
    return per is not None and vocabulary.meaning("units", per[1]) in ("h", "min", "calendar")


def _without_clock(text: str) -> tuple[str, str | None]:
    if ":" not in text and "(" not in text:
        return text, None
    for clock, pattern in _CLOCKS.items():
        words, count = re.subn(pattern, " ", text, flags=re.IGNORECASE)
        if count:
            return words, clock
    plain = _PLURAL.sub("", text)
    kinds = {vocabulary.spellings("headers").get(term) for term in vocabulary.terms(plain)}
    return text if kinds & {*TIMES, "sd", "reading", "max"} else plain, None


def _is_unit(term: str, found: list[str], text: str) -> bool:
    """A short word is one only in brackets or beside a time: "S" may also be a product."""
    headers = vocabulary.spellings("headers")
    if len(term) > 2 or not term.isascii():
        return True
    if re.search(rf"[(\[/]\s*{term}\.?\s*[)\]]", text, re.IGNORECASE):
        return True
    kinds = {headers.get(other) for other in found}
    return bool(kinds & {*TIMES, "sd", "reading", "max", "mean"}) and "product" not in kinds
