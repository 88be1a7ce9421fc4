"""Value categories, in the spellings that plants use."""

from collections.abc import Sequence

from twin.model.tasks import Category
from twin.readers import vocabulary
from twin.readers.faults import FaultError, quote

_MEANINGS: dict[str, Category] = {
    "value_added": "value-added",
    "necessary": "necessary",
    "waste": "waste",
}


def categories(words: Sequence[str | None]) -> tuple[list[Category | None], list[str]]:
    """What each task's word means, and a note if that depended on the others.

    Plants grade work as VA, NVA and waste, or as VA, NNVA and NVA. So "NVA" is the class that
    the other words leave free.
    """
    kinds = [_kind(word, index) for index, word in enumerate(words)]
    if "not_value_added" not in kinds:
        return [_MEANINGS.get(kind or "") for kind in kinds], []
    first = kinds.index("not_value_added")
    word = quote(words[first] or "")
    if "necessary" in kinds and "waste" in kinds:
        raise FaultError(
            f"The category {word} may be necessary work or waste, and both have their own word.",
            "Write 'necessary' or 'waste'.",
            ("tasks", first, "category"),
        )
    free: Category = "waste" if "necessary" in kinds else "necessary"
    meanings = {**_MEANINGS, "not_value_added": free}
    counted = free if free == "waste" else "necessary work that adds no value"
    notes = [] if "waste" in kinds else [f"The category {word} counts as {counted}."]
    return [meanings.get(kind or "") for kind in kinds], notes


def _kind(word: str | None, index: int) -> str | None:
    kind = vocabulary.meaning("categories", word) if word else None
    if word and kind is None:
        cause = f"Unknown category {quote(word)}."
        raise FaultError(cause, "Write VA, NVA or waste.", ("tasks", index, "category"))
    return kind
