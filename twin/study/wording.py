"""Lists within the sentences of a verdict or a finding."""

from collections.abc import Sequence


def first_few(items: Sequence[str], most: int) -> str:
    more = len(items) - most
    return ", ".join(items[:most]) + (f" and {more} more" if more > 0 else "")
