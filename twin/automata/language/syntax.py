"""Source text to syntax trees. What the checker does not support is refused here, by name."""

import re
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from importlib.resources import files
from itertools import pairwise
from typing import Any, Literal, Protocol, get_args

from lark import Lark, Transformer, Tree, UnexpectedInput, UnexpectedToken

from twin.automata.answers import ModelError

Start = Literal["declarations", "parameters", "selections", "expressions", "sync", "query"]

_LEVELS = "|| or xor imply, && and, |, ^, &, == !=, < <= >= >, <? >?, << >>, + -, * / %"
_STRENGTH = {symbol: k for k, level in enumerate(_LEVELS.split(",")) for symbol in level.split()}
_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_FEATURES = {
    "Structs": r"\bstruct\b",
    "Scalar sets": r"\bscalar\b",
    "Priorities": r"\bpriority\b|\bsystem\b[^;]*<",
    "Stopped clocks and clock rates": r"'",
    "Meta variables": r"\bmeta\b",
    "Real numbers (SMC)": r"\b(?:double|hybrid)\b|\b\d+\.\d",
    "Strings": r"\bstring\b",
    "Dynamic processes": r"\b(?:dynamic|spawn)\b",
    "Progress measures and Gantt charts": r"\b(?:progress|gantt)\s*\{",
    "Update hooks": r"\b(?:before|after)_update\b",
    "User functions": r"\b(?:void|return|import)\b|\)\s*\{",
}
_QUERY_FEATURES = {
    "Statistical (SMC) queries": r"\bPr\s*\[|^\s*simulate\s*[\[\d]|^\s*E\s*\[[^\]]*;",
    "Strategies and games": r"^\s*(?:control\s*:|strategy\s+\w|(?:min|max)E\s*\()",
    "Queries for `bounds`": r"^\s*bounds\s*[:{]",
} | _FEATURES
_ANY_FEATURE = re.compile("|".join(_QUERY_FEATURES.values()))


class Syntax(Protocol):
    """`data` names a rule of the grammar. The children are trees, words, or None for a gap."""

    data: str
    children: list[Any]


def unsupported(feature: str) -> ModelError:
    return ModelError(
        f"{feature} are not supported.", "Rewrite the model without them, or check it with UPPAAL."
    )


def query_place(formula: str) -> str:
    return f"query {textwrap.shorten(formula, 100, placeholder=' ...')}"


@contextmanager
def located(place: str | Callable[[], str]) -> Iterator[None]:
    """Give a place to the errors that have none yet."""
    try:
        yield
    except (ModelError, RecursionError) as caught:
        too_deep = ModelError("The text is nested too deeply.", "Split it up.")
        error = caught if isinstance(caught, ModelError) else too_deep
        here = place if isinstance(place, str) else place()
        raise ModelError(error.cause, error.remedy, error.place or here) from None


class _Precedence(Transformer[Any, Any]):
    def operation(self, row: list[Any]) -> Any:
        """Operands alternate with operators. Those that bind least become the root."""
        if len(row) == 1:
            return row[0]
        weakest = min(_STRENGTH[symbol] for symbol in row[1::2])
        cuts = [k for k in range(1, len(row), 2) if _STRENGTH[row[k]] == weakest]
        ends = pairwise([-1, *cuts, len(row)])
        first, *rest = (self.operation(row[after + 1 : end]) for after, end in ends)
        if weakest == _STRENGTH["&&"]:
            return Tree("both", [first, *rest])
        links = [(row[cut], operand) for cut, operand in zip(cuts, rest, strict=True)]
        return Tree("either" if weakest == _STRENGTH["||"] else "binary", [first, *links])


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=list(get_args(Start)), transformer=_Precedence())


@lru_cache(maxsize=8192)
def parse(text: str, start: Start) -> Syntax:
    """The tree is shared between callers, who must not change it."""
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    if _ANY_FEATURE.search(text):
        for feature, pattern in (_QUERY_FEATURES if start == "query" else _FEATURES).items():
            if re.search(pattern, text):
                raise unsupported(feature)
    try:
        return _parser().parse(text, start=start)
    except UnexpectedInput as error:
        raise _misspelt(text, error) from None


def _misspelt(text: str, error: UnexpectedInput) -> ModelError:
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return ModelError("Syntax error: the text ends too early.", "Complete it.")
    rest = text[error.pos_in_stream :].split("\n")[0][:30]
    return ModelError(f"Syntax error in line {error.line}, at {rest!r}.", "Correct the text.")
