"""YAML text as a `Document`, with the line of each value."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError
from ruamel.yaml.reader import ReaderError

from twin.model.errors import InputError
from twin.readers import limits
from twin.readers.document import Document, Null, Place
from twin.readers.faults import KeyPath, located, quote
from twin.readers.integrity import check_task_count
from twin.readers.scenario.counting import count_tasks
from twin.readers.text import read_text

NULLS = {"", "~", "null", "Null", "NULL"}
_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "seq", "map")}
_MERGE = "<<"
_ODD_SPACE = re.compile(r"(^ *|[:-])[\xa0\u202f\u3000]", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class _Node:
    """`size` and `depth` count aliases as if they were written out."""

    value: "str | list[_Node] | dict[str, _Node]"
    line: int
    size: int = 1
    depth: int = 0

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def lines(self, path: KeyPath = (), around: int = 0) -> Iterator[tuple[KeyPath, int]]:
        """Those of the values that do not begin on the same line as the one around them."""
        if self.line != around:
            yield path, self.line
        if not isinstance(self.value, str):
            children = self.value.items() if isinstance(self.value, dict) else enumerate(self.value)
            for key, node in children:
                yield from node.lines((*path, key), self.line)


def parse_yaml(path: Path) -> Document:
    text, notes = read_text(path)
    file = str(path)
    if (count := count_tasks(text)) > limits.TASKS:
        with located(file):
            check_task_count(count)
    # Parsing as far as the limit would take most of a minute.
    if text.count(",") + text.count("- ") + text.count(": ") > limits.VALUES:
        cause = f"The file has over {limits.VALUES:,} keys and values."
        raise InputError(cause, "Put the tasks in a task table.", file)
    root = _parse(text, file)
    places = {at: Place(file, f"line {line}") for at, line in root.lines()}
    return Document(root.plain(), path, notes, places)


def parse_value(text: str) -> Any:
    return _parse(text, "").plain()


def _parse(text: str, file: str) -> _Node:
    try:
        return _Composer(YAML(typ="safe", pure=True).parse(text), file).document()
    except MarkedYAMLError as error:
        raise _syntax_error(error, text, file) from None
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        cause = f"The control character {error.character:#04x} cannot stand in YAML."
        raise InputError(cause, "Delete it.", file, f"line {line}") from None
    except (AssertionError, OverflowError, ValueError):
        # The parser has no error of its own for these two.
        cause = "The YAML has an unknown %YAML version or an impossible \\U escape."
        raise InputError(cause, "Remove it.", file) from None


def _syntax_error(error: MarkedYAMLError, text: str, file: str) -> InputError:
    mark = error.problem_mark or error.context_mark
    cause = f"This is not valid YAML: {error.problem}"
    if error.context and error.context_mark and error.context_mark.line != mark.line:
        cause += f", {error.context} from line {error.context_mark.line + 1}"
    if text[mark.index : mark.index + 1] == "\t":
        remedy = "Use spaces instead of tabs."
    elif odd := _ODD_SPACE.search(text, 0, mark.index + 1):
        line = text.count("\n", 0, odd.end() - 1) + 1
        remedy = f"Line {line} has a non-breaking or wide space: retype it as a plain one."
    else:
        remedy = "Check indentation and brackets, and put text with : # or \\ in 'single quotes'."
    return InputError(cause + ".", remedy, file, f"line {mark.line + 1}")


class _Composer:
    """Builds nodes as the parser goes, so that reading stops as soon as a limit is passed."""

    def __init__(self, stream: Iterator[events.Event], file: str) -> None:
        self._stream, self._file = stream, file
        self._anchors: dict[str, _Node] = {}
        self._values = 0

    def document(self) -> _Node:
        roots = [
            self._node(next(self._stream), 0)
            for event in self._stream
            if isinstance(event, events.DocumentStartEvent)
        ]
        filled = [root for root in roots if not isinstance(root.value, Null)]
        if len(filled) > 1:
            raise self._error("A second document begins here.", "Remove '---'.", filled[1].line)
        return filled[0] if filled else _Node(Null(), 1)

    def _node(self, event: Any, depth: int) -> _Node:
        line = event.start_mark.line + 1
        if isinstance(event, events.AliasEvent):
            return self._alias(event.anchor, line, depth)
        self._count(1, depth, line)
        if event.tag is not None and event.tag not in _TAGS:
            cause = f"The YAML tag {quote(event.tag)} means nothing in a scenario."
            raise self._error(cause, "Remove it, or quote text that begins with '!'.", line)
        if isinstance(event, events.ScalarEvent):
            node = _Node(_scalar(event), line)
        else:
            node = self._collection(event, line, depth)
        if event.anchor is not None:
            self._anchors[event.anchor] = node
        return node

    def _alias(self, anchor: str, line: int, depth: int) -> _Node:
        if anchor not in self._anchors:
            cause = f"The alias {quote('*' + anchor)} has no complete anchor before it."
            raise self._error(cause, "Define it above with &, or quote the text.", line)
        node = self._anchors[anchor]
        self._count(node.size, depth + node.depth, line)
        return replace(node, line=line)

    def _collection(self, start: events.Event, line: int, depth: int) -> _Node:
        nodes = []
        while not isinstance(event := next(self._stream), events.CollectionEndEvent):
            nodes.append(self._node(event, depth + 1))
        size = 1 + sum(node.size for node in nodes)
        height = 1 + max((node.depth for node in nodes), default=0)
        is_list = isinstance(start, events.SequenceStartEvent)
        return _Node(nodes if is_list else self._mapping(nodes), line, size, height)

    def _mapping(self, nodes: list[_Node]) -> dict[str, _Node]:
        entries: dict[str, _Node] = {}
        for key, node in zip(nodes[::2], nodes[1::2], strict=True):
            if not isinstance(key.value, str):
                raise self._error("A key must be plain text.", "Check the brackets.", key.line)
            name = key.value.strip()
            if name in entries:
                cause = f"The key {quote(name)} already stands on line {entries[name].line}."
                raise self._error(cause, "Keep one, or start a new list item with '-'.", key.line)
            entries[name] = _Node(node.value, key.line, node.size, node.depth)
        if _MERGE in entries:
            return self._inherited(entries.pop(_MERGE)) | entries
        return entries

    def _inherited(self, merge: _Node) -> dict[str, _Node]:
        entries: dict[str, _Node] = {}
        for source in reversed(merge.value if isinstance(merge.value, list) else [merge]):
            if not isinstance(source.value, dict):
                raise self._error("'<<' takes keys and values.", "Write <<: *name.", merge.line)
            entries |= source.value
        return entries

    def _count(self, values: int, depth: int, line: int) -> None:
        self._values += values
        if depth > limits.NESTING:
            cause = f"The nesting is deeper than the limit of {limits.NESTING} levels."
            raise self._error(cause, "Check for brackets that are left open.", line)
        if self._values > limits.VALUES:
            cause = f"With aliases written out, the file has over {limits.VALUES:,} values."
            raise self._error(cause, "Use fewer aliases, or a task table.", line)

    def _error(self, cause: str, remedy: str, line: int) -> InputError:
        return InputError(cause, remedy, self._file, f"line {line}")


def _scalar(event: events.ScalarEvent) -> str:
    text: str = event.value
    if event.style is None and event.tag is None and text in NULLS:
        return Null(text)
    # JSON escapes a character beyond 16 bits as two halves, which the parser leaves apart.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
