"""Truth values that depend on clocks, and the two normal forms that the engine works with."""

from collections.abc import Iterable
from itertools import product
from math import prod
from typing import NamedTuple, TypeAlias

from twin.automata.answers import ModelError
from twin.automata.language.syntax import unsupported
from twin.automata.language.terms import Node, Op, Term, connect, inverse, minus

MOST_CLAUSES = 4096


class Bound(NamedTuple):
    """Clock `left` − clock `right` < or ≤ `limit`, wherever `when` holds. Clock 0 is always 0."""

    left: Term
    right: Term
    limit: Term
    strict: bool
    when: Term = 1


class Deadlock(NamedTuple):
    holds: bool


class Junction(NamedTuple):
    """An AND or OR with a part that is not a plain term."""

    op: Op
    parts: tuple["Formula", ...]


Formula: TypeAlias = Term | Bound | Deadlock | Junction


class Condition(NamedTuple):
    """A test of the variables and a convex set of clock values. `deadlock`: None is either."""

    test: Term = 1
    bounds: tuple[Bound, ...] = ()
    deadlock: bool | None = None


def join(op: Op, formulas: Iterable[Formula]) -> Formula:
    parts = list(formulas)
    plain = connect(op, [part for part in parts if isinstance(part, int | Node)])
    timed = [part for part in parts if not isinstance(part, int | Node)]
    if not timed or plain == int(op == Op.OR):
        return plain
    return Junction(op, (*timed,) if isinstance(plain, int) else (plain, *timed))


def negate(formula: Formula) -> Formula:
    if isinstance(formula, Bound):
        return Bound(formula.right, formula.left, minus(formula.limit), not formula.strict)
    if isinstance(formula, Deadlock):
        return Deadlock(not formula.holds)
    if isinstance(formula, Junction):
        return join(Op.OR if formula.op == Op.AND else Op.AND, map(negate, formula.parts))
    return inverse(formula)


def convex(formula: Formula) -> Condition:
    """The form of guards and invariants."""
    if isinstance(formula, int | Node):
        return Condition(formula)
    if isinstance(formula, Bound):
        return Condition(1, (formula,))
    if isinstance(formula, Deadlock):
        raise ModelError("`deadlock` cannot stand here.", "Use it under E<>, A[], sup or inf.")
    parts = [convex(part) for part in formula.parts]
    if formula.op == Op.AND:
        return _all_of(parts)
    if sum(bool(part.bounds) for part in parts) > 1:
        raise unsupported("Outside E<>, A[], sup and inf, disjunctions of clock bounds")
    needed = inverse(connect(Op.OR, [part.test for part in parts if not part.bounds]))
    return Condition(
        connect(Op.OR, [part.test for part in parts]),
        tuple(
            bound._replace(when=connect(Op.AND, [needed, bound.when]))
            for part in parts
            for bound in part.bounds
        ),
    )


def clauses(formula: Formula) -> list[Condition]:
    """Conditions of which at least one holds exactly where the formula does."""
    if isinstance(formula, Deadlock):
        return [Condition(deadlock=formula.holds)]
    if not isinstance(formula, Junction):
        return [convex(formula)]
    parts = [clauses(part) for part in formula.parts]
    if formula.op == Op.OR:
        return _after_failed_test(formula.parts[0], [clause for part in parts for clause in part])
    if prod(map(len, parts)) > MOST_CLAUSES:
        raise ModelError(
            f"The clock bounds combine in more than {MOST_CLAUSES} ways.", "Split the query."
        )
    return [
        _all_of(picked)
        for picked in product(*parts)
        if not {True, False} <= {clause.deadlock for clause in picked}
    ]


def _after_failed_test(first: Formula, options: list[Condition]) -> list[Condition]:
    """In `i == N || x < a[i]`, the right side must not be evaluated where the left holds."""
    if not isinstance(first, Node):
        return options
    return [options[0], *(_all_of([Condition(inverse(first)), other]) for other in options[1:])]


def _all_of(parts: Iterable[Condition]) -> Condition:
    tests, bounds, deadlocks = zip(*parts, strict=True)
    return Condition(
        connect(Op.AND, tests),
        tuple(bound for some in bounds for bound in some),
        next((wanted for wanted in deadlocks if wanted is not None), None),
    )
