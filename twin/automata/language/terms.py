"""Integer expressions with their names resolved, their constants folded and their range known."""

import operator
from collections.abc import Callable, Iterable
from enum import IntEnum, auto
from typing import NamedTuple, TypeAlias

LARGEST = 2**61
"""No integer may exceed this, so that the sum of two still fits a machine word."""


class Op(IntEnum):
    """What a node computes. The same numbers are the instructions of the bytecode."""

    RETURN = auto()
    PUSH = auto()
    READ = auto()  # the variable at a fixed address
    LOAD = auto()  # the variable at a computed address
    TABLE = auto()  # an element of a constant array
    OLD = auto()  # the variable that is being assigned to
    INDEX = auto()  # its argument, which must lie within the node's range
    STORE = auto()
    RESET = auto()
    DROP = auto()
    JUMP = auto()
    CHOICE = auto()
    AND = auto()
    OR = auto()
    NOT = auto()
    EQ = auto()
    NE = auto()
    LT = auto()
    LE = auto()
    ADD = auto()
    SUB = auto()
    MUL = auto()
    DIV = auto()
    MOD = auto()
    MIN = auto()
    MAX = auto()
    BIT_AND = auto()
    BIT_OR = auto()
    BIT_XOR = auto()
    LEFT = auto()
    RIGHT = auto()


class Node(NamedTuple):
    """Its value lies in [low, high]. `name` is that of the array, for an index."""

    op: Op
    args: tuple["Term", ...]
    low: int
    high: int
    name: str = ""


Term: TypeAlias = int | Node


def _quotient(left: int, right: int) -> int:
    """Rounds towards zero, as C does."""
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_FOLD: dict[Op, Callable[[int, int], int]] = {
    Op.EQ: operator.eq,
    Op.NE: operator.ne,
    Op.LT: operator.lt,
    Op.LE: operator.le,
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.DIV: _quotient,
    Op.MOD: lambda left, right: left - right * _quotient(left, right),
    Op.MIN: min,
    Op.MAX: max,
    Op.BIT_AND: operator.and_,
    Op.BIT_OR: operator.or_,
    Op.BIT_XOR: operator.xor,
    Op.LEFT: operator.lshift,
    Op.RIGHT: operator.rshift,
}
_COMPARISONS = {Op.EQ, Op.NE, Op.LT, Op.LE}
_EXTREME_AT_CORNERS = {Op.ADD, Op.SUB, Op.MUL, Op.MIN, Op.MAX}


def span(term: Term) -> tuple[int, int]:
    return (term, term) if isinstance(term, int) else (term.low, term.high)


def binary(op: Op, left: Term, right: Term) -> Term:
    """A constant that cannot be computed stays a node: it is a fault only if it is reached."""
    if isinstance(right, int):
        if isinstance(left, int) and _defined(op, right):
            value = int(_FOLD[op](left, right))
            if abs(value) <= LARGEST:
                return value
        elif (right == 0 and op in (Op.ADD, Op.SUB)) or (right == 1 and op == Op.MUL):
            return left
    return Node(op, (left, right), *_range(op, left, right))


def _defined(op: Op, right: int) -> bool:
    if op in (Op.DIV, Op.MOD):
        return right != 0
    return op not in (Op.LEFT, Op.RIGHT) or 0 <= right < 62


def _range(op: Op, left: Term, right: Term) -> tuple[int, int]:
    if op in _COMPARISONS:
        return 0, 1
    if op in _EXTREME_AT_CORNERS:
        corners = [_FOLD[op](a, b) for a in span(left) for b in span(right)]
        return max(min(corners), -LARGEST), min(max(corners), LARGEST)
    if op in (Op.DIV, Op.MOD, Op.RIGHT):
        size = max(map(abs, span(left)))
        return -size, size
    return -LARGEST, LARGEST


def minus(term: Term) -> Term:
    return binary(Op.SUB, 0, term)


def inverse(term: Term) -> Term:
    return int(not term) if isinstance(term, int) else Node(Op.NOT, (term,), 0, 1)


def truth(term: Term) -> Term:
    low, high = span(term)
    return term if low >= 0 and high <= 1 else binary(Op.NE, term, 0)


def connect(op: Op, terms: Iterable[Term]) -> Term:
    """`op` is AND or OR. Evaluation goes from left to right and stops once the value is known."""
    decisive = int(op == Op.OR)
    parts: list[Term] = []
    for term in map(truth, terms):
        if term == 1 - decisive:
            continue
        parts.append(term)
        if term == decisive:
            break
    if len(parts) > 1:
        return Node(op, tuple(parts), 0, 1)
    return parts[0] if parts else 1 - decisive


def choice(test: Term, then: Term, otherwise: Term) -> Term:
    if isinstance(test, int):
        return then if test else otherwise
    ends = span(then) + span(otherwise)
    return Node(Op.CHOICE, (test, then, otherwise), min(ends), max(ends))


def total(terms: list[Term]) -> Term:
    """A balanced tree, so that a long sum is not a deep one."""
    if len(terms) <= 1:
        return terms[0] if terms else 0
    half = len(terms) // 2
    return binary(Op.ADD, total(terms[:half]), total(terms[half:]))
