"""What the operators do to resolved values: integers, clocks and formulas."""

from math import prod
from typing import NamedTuple, TypeAlias

from twin.automata.answers import ModelError
from twin.automata.language.formulas import Bound, Deadlock, Formula, Junction, join, negate
from twin.automata.language.symbols import Memory, Scope, Type, Variable
from twin.automata.language.syntax import unsupported
from twin.automata.language.terms import Node, Op, Term, binary, minus, span, truth


class ClockSum(NamedTuple):
    """Clock `added` − clock `subtracted` + `offset`."""

    added: Term
    subtracted: Term = 0
    offset: Term = 0


Value: TypeAlias = Formula | ClockSum | Variable | Type | Scope

_OPS = {
    "==": Op.EQ,
    "!=": Op.NE,
    "<": Op.LT,
    "<=": Op.LE,
    "+": Op.ADD,
    "-": Op.SUB,
    "*": Op.MUL,
    "/": Op.DIV,
    "%": Op.MOD,
    "<?": Op.MIN,
    ">?": Op.MAX,
    "&": Op.BIT_AND,
    "|": Op.BIT_OR,
    "^": Op.BIT_XOR,
    "<<": Op.LEFT,
    ">>": Op.RIGHT,
}
_MIRRORED = {">": "<", ">=": "<="}


def read(value: Value, memory: Memory) -> Formula | ClockSum:
    if isinstance(value, Type | Scope):
        raise ModelError("A type or a process stands where a value is needed.", "Name a variable.")
    if not isinstance(value, Variable):
        return value
    if value.type.shape:
        raise unsupported(f"`{value.name}` is an array, and operations on whole arrays")
    if value.type.kind == "chan":
        raise ModelError(f"The channel `{value.name}` has no value.", "Name a variable.")
    if value.type.kind == "clock":
        return ClockSum(value.address)
    if value.in_table and isinstance(value.address, int):
        return memory.constants[value.address]
    op = Op.TABLE if value.in_table else Op.LOAD
    return Node(op, (value.address,), value.type.low, value.type.high)


def as_term(value: Formula | ClockSum) -> Term:
    if isinstance(value, ClockSum | Bound | Junction | Deadlock):
        raise ModelError(
            "A clock or `deadlock` stands where an integer is needed.",
            "Compare a clock, or the difference of two, with an integer, or set it to an integer.",
        )
    return value


def as_formula(value: Formula | ClockSum) -> Formula:
    return as_term(value) if isinstance(value, ClockSum) else value


def element(array: Value, index: Term) -> Variable:
    if not isinstance(array, Variable) or not array.type.shape:
        raise ModelError("Only an array can have an index.", "Remove the index.")
    valid, rest = array.type.shape[0], array.type.shape[1:]
    low, high = span(index)
    if low < valid.start or high >= valid.stop:
        index = Node(Op.INDEX, (index,), valid.start, valid.stop - 1, array.name)
    stride = prod(map(len, rest))
    start = binary(Op.SUB, array.address, valid.start * stride)
    address = binary(Op.ADD, binary(Op.MUL, index, stride), start)
    return Variable(array.name, array.type._replace(shape=rest), address, array.in_table)


def apply(symbol: str, left: Formula | ClockSum, right: Formula | ClockSum) -> Formula | ClockSum:
    if symbol in _MIRRORED:
        symbol, left, right = _MIRRORED[symbol], right, left
    op = _OPS[symbol]
    if isinstance(left, ClockSum) or isinstance(right, ClockSum):
        if op in (Op.ADD, Op.SUB):
            return _combine(op, left, right)
        if op in (Op.EQ, Op.NE, Op.LT, Op.LE):
            return _compare(op, _combine(Op.SUB, left, right))
    return binary(op, as_term(left), as_term(right))


def _combine(op: Op, left: Formula | ClockSum, right: Formula | ClockSum) -> ClockSum:
    a, b = (x if isinstance(x, ClockSum) else ClockSum(0, 0, as_term(x)) for x in (left, right))
    added, subtracted = (b.added, b.subtracted) if op == Op.ADD else (b.subtracted, b.added)
    if (a.added and added) or (a.subtracted and subtracted):
        raise unsupported("Sums of clocks")
    return ClockSum(a.added or added, a.subtracted or subtracted, binary(op, a.offset, b.offset))


def _compare(op: Op, difference: ClockSum) -> Formula:
    """Compares with zero."""
    added, subtracted, offset = difference
    below = Bound(added, subtracted, minus(offset), strict=op == Op.LT)
    if op in (Op.LT, Op.LE):
        return below
    equal = join(Op.AND, [below, Bound(subtracted, added, offset, strict=False)])
    return equal if op == Op.EQ else negate(equal)


def assign(target: Value, symbol: str, value: Term) -> Term:
    """`symbol` is the operator of a compound assignment, or empty."""
    if not isinstance(target, Variable) or target.type.const or target.type.kind == "chan":
        raise ModelError("Only a variable or a clock can be assigned to.", "Correct the target.")
    type_ = target.type
    if type_.shape:
        raise unsupported("Assignments to whole arrays")
    if type_.kind == "clock":
        if symbol:
            raise unsupported("Compound assignments to clocks")
        return Node(Op.RESET, (target.address, value), *span(value))
    if symbol:
        value = binary(_OPS[symbol], Node(Op.OLD, (), type_.low, type_.high), value)
    if type_.kind == "bool":
        value = truth(value)
    return Node(Op.STORE, (target.address, value), type_.low, type_.high)
