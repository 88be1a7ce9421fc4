"""Times that are plain numbers, with whichever marks for decimals and thousands."""

import re
import unicodedata
from collections.abc import Iterable

from twin.readers.faults import FaultError, quote

_PLAIN = re.compile(r"-?\d{1,15}(?:[.,]\d{0,30})?(?:[eE][-+]?\d\d?)?")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([ ,.'’])\d{3}(?:\1\d{3}){0,3}(?:(?!\1)([.,])\d{0,30})?")
_LONGEST = 60


def bare_numbers(texts: Iterable[str]) -> dict[str, float]:
    """Of those that are numbers. The others show whether 1,046 is a thousand or one."""
    values, unclear, decimal_marks, group_marks = {}, {}, set(), set()
    for text in texts:
        written = unicodedata.normalize("NFKC", text) if len(text) <= _LONGEST else ""
        plain, grouped = _PLAIN.fullmatch(written), _GROUPED.fullmatch(written)
        if plain and grouped:
            unclear[text] = grouped
        elif plain:
            values[text] = float(written.replace(",", "."))
            decimal_marks |= set(written) & set(".,")
        elif grouped:
            values[text] = _ungrouped(grouped)
            group_marks.add(grouped[1])
    only_small_wholes = not decimal_marks and 0 < max(values.values(), default=0) < 1000
    for text, match in unclear.items():
        mark = match[1]
        if mark not in decimal_marks and (decimal_marks or mark in group_marks):
            values[text] = _ungrouped(match)
        elif only_small_wholes:
            cause = f"In {quote(text)}, the mark may stand for decimals or for thousands."
            raise FaultError(cause, "Export the times with one decimal, or without such marks.")
        else:
            values[text] = float(match[0].replace(",", "."))
    return values


def _ungrouped(match: re.Match[str]) -> float:
    return float(match[0].replace(match[1], "").replace(",", "."))
