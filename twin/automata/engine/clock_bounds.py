"""Which constants each clock may still be compared with: the LU bounds, found statically."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TypeAlias

from twin.automata.engine.kernels.space import LONGEST, NO_BOUND
from twin.automata.language.formulas import Bound, Condition
from twin.automata.language.processes import Process
from twin.automata.language.symbols import refuse_above
from twin.automata.language.terms import Node, Op, Term, span

ClockBounds: TypeAlias = dict[int, tuple[int, int]]
"""For each clock that matters, the largest constant of a lower and of an upper bound on it."""

Split: TypeAlias = tuple[int, int, int]
"""Two clocks and a bound on their difference."""

MOST_SPLITS = 1000


def addresses(term: Term) -> range:
    """Every clock or channel that the term may stand for."""
    low, high = span(term)
    return range(low, high + 1)


def widen(bounds: ClockBounds, clock: int, lower: int, upper: int) -> bool:
    """Says whether anything changed."""
    old = bounds.get(clock, (NO_BOUND, NO_BOUND))
    bounds[clock] = max(old[0], lower), max(old[1], upper)
    return bounds[clock] != old


def add_bounds(bounds: ClockBounds, conditions: Iterable[Condition]) -> ClockBounds:
    for condition in conditions:
        for bound in condition.bounds:
            low, high = span(bound.limit)
            if bound.right == 0:
                for clock in addresses(bound.left):
                    widen(bounds, clock, NO_BOUND, _clamp(high))
            elif bound.left == 0:
                for clock in addresses(bound.right):
                    widen(bounds, clock, _clamp(-low), NO_BOUND)
    return bounds


def local_bounds(process: Process) -> list[ClockBounds]:
    """For each location, what the process may test before it resets the clock itself."""
    bounds = [add_bounds({}, [site.invariant]) for site in process.sites]
    incoming: list[set[tuple[int, frozenset[Term]]]] = [set() for _ in process.sites]
    for transition in process.transitions:
        add_bounds(bounds[transition.source], [transition.guard])
        always_reset = frozenset(
            term.args[0]
            for term in transition.update
            if isinstance(term, Node) and term.op == Op.RESET
        )
        incoming[transition.target].add((transition.source, always_reset))
    waiting = {site for site, found in enumerate(bounds) if found}
    while waiting:
        target = waiting.pop()
        for source, reset in incoming[target]:
            for clock, (lower, upper) in bounds[target].items():
                if clock not in reset and widen(bounds[source], clock, lower, upper):
                    waiting.add(source)
    return bounds


def largest_constant(process: Process) -> int:
    return max((max(pair) for site in local_bounds(process) for pair in site.values()), default=0)


def find_splits(processes: Sequence[Process], queried: Iterable[Condition]) -> list[Split]:
    """Every comparison of two clocks that a process or a query may make."""
    conditions = [
        *queried,
        *(site.invariant for process in processes for site in process.sites),
        *(transition.guard for process in processes for transition in process.transitions),
    ]
    splits: set[Split] = set()
    for condition in conditions:
        for bound in condition.bounds:
            if bound.left != 0 and bound.right != 0:
                splits.update(_splits_of(bound))
                refuse_above(len(splits), MOST_SPLITS, "different tests of clock differences")
    return sorted(splits)


def _splits_of(bound: Bound) -> Iterable[Split]:
    limits = addresses(bound.limit)
    refuse_above(len(limits), MOST_SPLITS, "values that a clock difference may be compared with")
    for i, j, limit in product(addresses(bound.left), addresses(bound.right), limits):
        encoded = 2 * limit + (not bound.strict)
        if i != j:
            yield (i, j, encoded) if i < j else (j, i, 1 - encoded)


def split_bounds(splits: Sequence[Split], processes: Sequence[Process]) -> ClockBounds:
    """Setting one clock of a difference turns the test into one of the other clock alone."""
    bounds: ClockBounds = {}
    resets = [reset for p in processes for t in p.transitions for reset in t.resets]
    for i, j, encoded in splits:
        for clock, other in ((i, j), (j, i)):
            values = [reset.high for reset in resets if other in addresses(reset.args[0])]
            constant = abs(encoded >> 1) + _clamp(max(values, default=0))
            widen(bounds, clock, constant, constant)
    return bounds


def _clamp(constant: int) -> int:
    return min(max(constant, 0), LONGEST)
