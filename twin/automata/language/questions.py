"""Queries, reduced to three questions: can it be reached, how far does it go, can it last."""

from typing import NamedTuple, TypeAlias

from twin.automata.answers import ModelError
from twin.automata.language.expressions import Resolver
from twin.automata.language.formulas import Condition, clauses, convex, negate
from twin.automata.language.operators import ClockSum, as_term
from twin.automata.language.symbols import Scope
from twin.automata.language.syntax import Syntax, located, parse, query_place, unsupported
from twin.automata.language.terms import Term


class Reach(NamedTuple):
    """Does a reachable state meet one of `where`? Such a state gives the query `verdict`."""

    where: list[Condition]
    verdict: bool


class Measure(NamedTuple):
    """`subject` is a clock's address, or else an integer term."""

    subject: Term
    is_clock: bool


class Extremes(NamedTuple):
    where: list[Condition]
    measures: list[Measure]
    largest: bool


class Persist(NamedTuple):
    """Does a maximal run keep to `stay`, from the start or else from a state that meets `after`?"""

    stay: Condition
    after: list[Condition] | None
    verdict: bool


Question: TypeAlias = Reach | Extremes | Persist


def read_question(formula: str, scope: Scope) -> Question:
    with located(query_place(formula)):
        tree, resolver = parse(formula, "query"), Resolver(scope)
        if tree.data == "extremum":
            return _extremes(resolver, *tree.children)
        if tree.data == "leads_to":
            cause, effect = map(resolver.formula, tree.children)
            after = clauses(cause)
            if any(clause.deadlock is not None for clause in after):
                raise unsupported("Leads-to queries with `deadlock`")
            return Persist(convex(negate(effect)), after, verdict=False)
        quantifier, body = tree.children
        exists = quantifier.startswith("E")
        wanted = resolver.formula(body) if exists else negate(resolver.formula(body))
        if exists == quantifier.endswith("<>"):
            return Reach(clauses(wanted), verdict=exists)
        return Persist(convex(wanted), None, verdict=exists)


def _extremes(resolver: Resolver, keyword: str, where: Syntax | None, listed: Syntax) -> Extremes:
    if not listed.children:
        raise ModelError(f"`{keyword}` has nothing to measure.", "Name a clock or an integer.")
    measures = [_measure(resolver, tree) for tree in listed.children]
    return Extremes(clauses(resolver.formula(where) if where else 1), measures, keyword == "sup")


def _measure(resolver: Resolver, tree: Syntax) -> Measure:
    value = resolver.read(tree)
    if not isinstance(value, ClockSum):
        return Measure(as_term(value), is_clock=False)
    if value.subtracted or value.offset or not isinstance(value.added, int):
        raise unsupported("Extremes of clock expressions other than one fixed clock")
    return Measure(value.added, is_clock=True)
