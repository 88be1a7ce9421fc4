"""UPPAAL's query files (.q): a formula a line, and comments as in C."""

import codecs
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from twin.automata.answers import ModelError
from twin.automata.files import read_bytes
from twin.automata.names import comment
from twin.automata.network import Query

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_PIECE = re.compile(
    r"""  /\*(?P<block>.*?)\*/
        | (?P<unclosed>/\*)
        | //(?P<remark>[^\n]*)
        | (?P<continued>\\[ \t]*\n)
        | (?P<end>\n)
        | (?P<code>"[^"\n]*"|[^/\\"\n]+|.)""",
    re.DOTALL | re.VERBOSE,
)
# What UPPAAL's editor saves for a row that has a comment and no formula.
_NO_QUERY = "NO_QUERY"


def read_queries(path: Path) -> tuple[Query, ...]:
    """Each formula, with the last `/* */` comment since the formula before it."""
    text = re.sub(r"\r\n?", "\n", _decode(read_bytes(path)))
    if "\0" in text:
        raise ModelError("This is not a text file.", "Save the queries as UTF-8.", str(path))
    if not (queries := tuple(_queries(text + "\n\n", path))):
        raise ModelError("The file holds no query.", "Write one formula a line.", str(path))
    return queries


def _decode(data: bytes) -> str:
    """Formulas are ASCII, so a legacy code page can only garble a comment."""
    encoding = next((name for marks, name in _MARKS if data.startswith(marks)), "utf-8-sig")
    return data.decode(encoding, errors="replace")


def _queries(text: str, path: Path) -> Iterator[Query]:
    code: list[str] = []
    note = ""
    for piece in _PIECE.finditer(text):
        match piece.lastgroup:
            case "unclosed":
                line = text.count("\n", 0, piece.start()) + 1
                raise ModelError("A comment is never closed.", "Add */.", f"{path}, line {line}")
            case "block":
                note = piece["block"].strip()
                code.append(" ")
            case "remark" if piece["remark"].strip() == _NO_QUERY:
                note = ""
            case "continued":
                code.append(" ")
            case "code":
                code.append(piece["code"])
            case "end":
                if formula := "".join(code).strip():
                    yield Query(formula, note)
                    note = ""
                code = []


def to_query_file(queries: Iterable[Query]) -> str:
    return "\n".join(_entry(query) for query in queries)


def _entry(query: Query) -> str:
    formula = one_line(query.formula) or f"//{_NO_QUERY}"
    lines = [comment(line) for line in query.comment.strip().splitlines()]
    return "\n".join(["/*", *lines, "*/", formula, ""] if lines else [formula, ""])


def one_line(formula: str) -> str:
    """A formula without its comments and line breaks, which a model file allows it to have."""
    pieces = list(_PIECE.finditer(re.sub(r"\r\n?", "\n", formula) + "\n"))
    if any(piece.lastgroup == "unclosed" for piece in pieces):
        raise ModelError("A comment is never closed.", "Add */.", f"query {comment(formula)}")
    return " ".join("".join(piece["code"] or " " for piece in pieces).split())
