"""Mistakes in the input, and the wording that all readers share."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

from twin.model.errors import InputError

KeyPath = tuple[str | int, ...]
"""The keys and list positions that lead to a value, as in ("tasks", 3, "after", 0)."""

_LONGEST_QUOTE = 60
_LONGEST_LISTING = 12


class FaultError(ValueError):
    """A mistake found by code that knows no files. Its reader turns `path` into a place."""

    def __init__(self, cause: str, remedy: str, path: KeyPath = ()) -> None:
        super().__init__(cause, remedy, path)
        self.cause, self.remedy, self.path = cause, remedy, path

    def at(self, file: str | None, place: str | None = None) -> InputError:
        return InputError(self.cause, self.remedy, file, place)


@contextmanager
def located(file: str | None, place: str | None = None) -> Iterator[None]:
    """Blames any fault within the block on one place."""
    try:
        yield
    except FaultError as fault:
        raise fault.at(file, place) from None


def quote(text: str) -> str:
    """The user's text, short and free of control characters."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def listing(names: Collection[str]) -> str:
    shown = ", ".join(quote(name) for name in list(names)[:_LONGEST_LISTING])
    more = len(names) - _LONGEST_LISTING
    return f"{shown} and {more} more" if more > 0 else shown


def suggest(name: str, known: Collection[str]) -> str:
    """A remedy for an unknown name: the nearest known one, or else the choice."""
    folded = {candidate.casefold()[:_LONGEST_QUOTE]: candidate for candidate in known}
    nearest = difflib.get_close_matches(name.casefold()[:_LONGEST_QUOTE], folded, n=1, cutoff=0.5)
    if nearest:
        return f"Did you mean {quote(folded[nearest[0]])}?"
    return f"Choose from {listing(known)}." if known else "None is defined: add it first."


def require_known(kind: str, name: str, known: Collection[str], path: KeyPath = ()) -> None:
    if name not in known:
        raise FaultError(f"Unknown {kind} {quote(name)}.", suggest(name, known), path)


def require_distinct(kind: str, names: Iterable[tuple[str, KeyPath]], remedy: str) -> None:
    seen = set()
    for name, path in names:
        if name in seen:
            raise FaultError(f"The {kind} {quote(name)} appears twice.", remedy, path)
        seen.add(name)


def with_paths(names: Sequence[str], path: KeyPath) -> Iterator[tuple[str, KeyPath]]:
    """Each name of the list at `path`, with its own path."""
    return ((name, (*path, index)) for index, name in enumerate(names))
