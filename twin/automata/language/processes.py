"""One instance of a template, with its labels resolved and its selections spelt out."""

from collections.abc import Iterator, Mapping
from itertools import product
from math import prod
from typing import NamedTuple

from twin.automata.answers import ModelError
from twin.automata.language.expressions import Resolver, values_of
from twin.automata.language.formulas import Condition, convex
from twin.automata.language.symbols import MOST_ELEMENTS, Scope, Variable, refuse_above
from twin.automata.language.syntax import located, parse, unsupported
from twin.automata.language.terms import Node, Op, Term
from twin.automata.network import Edge, LocationKind, Template


class Site(NamedTuple):
    """A location of a process. `label` is its name, or else its id."""

    label: str
    kind: LocationKind = "normal"
    invariant: Condition = Condition()


class Transition(NamedTuple):
    """An edge for one choice of its selections. `resets` has all that its update may run."""

    source: int
    target: int
    guard: Condition = Condition()
    channel: Term | None = None
    receives: bool = False
    update: tuple[Term, ...] = ()
    resets: tuple[Node, ...] = ()
    edge: int = 0
    selected: Mapping[str, int] = {}


class Process(NamedTuple):
    name: str
    sites: tuple[Site, ...]
    initial: int = 0
    transitions: tuple[Transition, ...] = ()


def build_process(template: Template, scope: Scope) -> Process:
    place = f"template {template.name}"
    numbers = {location.id: number for number, location in enumerate(template.locations)}
    ends = {template.initial, *(end for e in template.edges for end in (e.source, e.target))}
    if len(numbers) < len(template.locations) or not ends <= numbers.keys():
        raise ModelError("A location id is missing or used twice.", "Correct the ids.", place)
    sites = []
    for location in template.locations:
        label = location.name or location.id
        with located(f"{place}, invariant of {label}"):
            sites.append(Site(label, location.kind, _condition(location.invariant, scope)))
    transitions: list[Transition] = []
    for index, edge in enumerate(template.edges):
        source, target = numbers[edge.source], numbers[edge.target]
        where = f"{place}, {{}} of edge {sites[source].label} -> {sites[target].label}"
        transitions += _expand(edge, Transition(source, target, edge=index), scope, where)
    return Process(scope.owner, tuple(sites), numbers[template.initial], tuple(transitions))


def _expand(edge: Edge, bare: Transition, scope: Scope, where: str) -> Iterator[Transition]:
    label = "select"
    with located(lambda: where.replace("{}", label, 1)):
        for number, selected in enumerate(_selections(edge.select, scope)):
            inner = scope.inner(dict(selected)) if selected else scope
            label = "guard"
            guard = _condition(edge.guard, inner)
            # The first is resolved in any case, so that a mistake on a dead edge still shows.
            if guard.test == 0 and number > 0:
                continue
            label = "synchronisation"
            channel, receives = _synchronisation(edge.sync, guard, inner)
            label = "update"
            update, resets = _update(edge.update, inner)
            if guard.test != 0:
                yield Transition(
                    *bare[:2], guard, channel, receives, update, resets, bare.edge, selected
                )


def _selections(text: str, scope: Scope) -> Iterator[dict[str, int]]:
    bindings = [binding.children for binding in parse(text, "selections").children]
    ranges = {str(name): values_of(Resolver(scope).type(type_)) for name, type_ in bindings}
    if len(ranges) < len(bindings):
        raise ModelError("A name is selected twice.", "Rename one of the two.")
    refuse_above(prod(map(len, ranges.values())), MOST_ELEMENTS, "selections on an edge")
    return (dict(zip(ranges, values, strict=True)) for values in product(*ranges.values()))


def _condition(text: str, scope: Scope) -> Condition:
    parts = parse(text, "expressions").children
    if len(parts) > 1:
        raise ModelError("Conditions are separated by a comma.", "Join them with &&.")
    return convex(Resolver(scope).formula(parts[0])) if parts else Condition()


def _synchronisation(text: str, guard: Condition, scope: Scope) -> tuple[Term | None, bool]:
    parts = parse(text, "sync").children
    if not parts:
        return None, False
    channel, receives = Resolver(scope).value(parts[0]), parts[1] == "?"
    if not isinstance(channel, Variable) or channel.type.kind != "chan" or channel.type.shape:
        raise ModelError("This is not a channel.", "Name one channel.")
    if guard.bounds and channel.type.urgent:
        raise unsupported("Clock guards on urgent channels")
    if guard.bounds and channel.type.broadcast and receives:
        raise unsupported("Clock guards on the receivers of a broadcast")
    return channel.address, receives


def _update(text: str, scope: Scope) -> tuple[tuple[Term, ...], tuple[Node, ...]]:
    assignments: list[Term] = []
    update = tuple(map(Resolver(scope, assignments).term, parse(text, "expressions").children))
    return update, tuple(a for a in assignments if isinstance(a, Node) and a.op == Op.RESET)
