"""A document as YAML text."""

import io
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from ruamel.yaml import YAML, events

from twin.readers.document import Document, Null
from twin.readers.numbers import number_text
from twin.readers.scenario.parsing import NULLS

_NO_FOLDING = 2**30
_BLOCKS = {"operations", "routes", "changeovers"}


def to_yaml(document: Document) -> str:
    """Text that reads back as the same scenario, under any file name. Comments are not kept."""
    data = {"format": "1", "name": None} | document.data
    if not data["name"] or isinstance(data["name"], Null):
        data["name"] = document.path.stem
    return _emit(_events(data, 0))


def flow_text(value: Any, quoted: bool = False) -> str:
    """One value on one line."""
    if quoted:
        return _emit([_scalar(value, '"')]).strip()
    return _emit(_events(value, 0, flow=True)).strip()


def _emit(content: Iterable[events.Event]) -> str:
    yaml, stream = YAML(typ="safe", pure=True), io.StringIO()
    yaml.width, yaml.allow_unicode = _NO_FOLDING, True
    yaml.indent(mapping=2, sequence=4, offset=2)
    start = [events.StreamStartEvent(), events.DocumentStartEvent()]
    end = [events.DocumentEndEvent(), events.StreamEndEvent()]
    yaml.emit([*start, *content, *end], stream)
    return stream.getvalue()


def text_of(value: Any) -> str:
    """A changed document may hold numbers as well as text."""
    if isinstance(value, Fraction):
        return number_text(value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def _events(value: Any, depth: int, flow: bool = False) -> Iterator[events.Event]:
    if isinstance(value, dict):
        yield events.MappingStartEvent(
            None, None, True, flow_style=flow or _fits_a_line(value, depth)
        )
        for key, item in value.items():
            yield _scalar(key)
            yield from _events(item, depth + 1)
        yield events.MappingEndEvent()
    elif isinstance(value, list | tuple):
        flat = not any(isinstance(item, dict | list) for item in value)
        yield events.SequenceStartEvent(None, None, True, flow_style=flow or flat)
        for item in value:
            yield from _events(item, depth + 1)
        yield events.SequenceEndEvent()
    else:
        yield _scalar(value)


def _fits_a_line(mapping: dict[str, Any], depth: int) -> bool:
    if depth > 1:
        return not mapping.keys() & _BLOCKS
    return depth == 1 and not any(isinstance(item, dict) for item in mapping.values())


def _scalar(value: Any, style: str | None = None) -> events.ScalarEvent:
    if value is None or isinstance(value, Null):
        return events.ScalarEvent(None, None, (True, True, True), str(value or "null"))
    text = text_of(value)
    # Only double quotes carry line breaks and control characters safely.
    # The emitter would leave a leading `?` or `:` bare, which its own parser reads as syntax.
    if not text.isprintable() or text in NULLS or text.startswith(("?", ":")):
        style = '"'
    return events.ScalarEvent(None, None, (True, True, True), text, style=style)
