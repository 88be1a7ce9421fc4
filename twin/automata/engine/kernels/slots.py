"""Symbolic states on the scratch stack, and the conditions that narrow them."""

from twin.automata.engine.kernels import dbm
from twin.automata.engine.kernels.interpreter import evaluate, fail
from twin.automata.engine.kernels.jit import copy, kernel
from twin.automata.engine.kernels.space import (
    LONGEST,
    NONE,
    Event,
    Fault,
    FullError,
    Records,
    Space,
    Table,
)

_WORK_OF_A_STATE = 16
"""Work is counted in comparisons of two zones."""


@kernel
def need(s: Space, table: Table, used: int, size: int) -> None:
    if used >= size:
        s.count.value = table.value
        raise FullError


@kernel
def overwrite(s: Space, target: int, source: int) -> None:
    copy(s.states[target], s.states[source])
    copy(s.zones[target], s.zones[source])


@kernel
def push(s: Space, source: int) -> int:
    """Returns the new slot, which holds a copy of `source`."""
    slot: int = s.count.top
    need(s, Table.SLOTS, slot, len(s.states))
    overwrite(s, slot, source)
    s.count.top += 1
    s.count.work += _WORK_OF_A_STATE
    return slot


@kernel
def note(s: Space, kind: Event, a: int, b: int, c: int) -> None:
    if s.count.logging:
        need(s, Table.LOG, s.count.events, len(s.log))
        event = s.log[s.count.events]
        event.kind, event.a, event.b, event.c = kind.value, a, b, c
        s.count.events += 1


@kernel
def location_of(s: Space, slot: int, process: int) -> Records:
    return s.locations[s.first_location[process] + s.states[slot, s.settings.variables + process]]


@kernel
def passes(s: Space, slot: int, condition: int) -> bool:
    """Tests the variables alone."""
    return evaluate(s, slot, s.conditions[condition].test) != 0


@kernel
def read_constraint(s: Space, slot: int, row: int) -> tuple[int, int, int]:
    """Two clocks and the bound on their difference, as it reads before the pending resets."""
    constraint = s.constraints[row]
    if not evaluate(s, slot, constraint.when):
        return 0, 0, dbm.ZERO
    i, j = evaluate(s, slot, constraint.left), evaluate(s, slot, constraint.right)
    limit = evaluate(s, slot, constraint.limit)
    if abs(limit) > LONGEST:
        fail(s, Fault.CLOCK, constraint.limit >> 1, limit)
    if s.resets[i] != NONE:
        i, limit = 0, limit - s.resets[i]
    if s.resets[j] != NONE:
        j, limit = 0, limit + s.resets[j]
    return i, j, 2 * limit + constraint.weak


@kernel
def restrict(s: Space, slot: int, condition: int) -> bool:
    """Applies the clock bounds alone, and says whether anything is left."""
    for row in range(s.conditions[condition].first, s.conditions[condition].end):
        i, j, bound = read_constraint(s, slot, row)
        # A bound that the zone implies follows from the log so far, unless splits have cut it.
        if bound < s.zones[slot, i, j] or len(s.splits):
            note(s, Event.CONSTRAINT, i, j, bound)
        if not dbm.constrain(s.zones[slot], i, j, bound):
            return False
    return True


@kernel
def keep_invariants(s: Space, slot: int, processes: int) -> bool:
    for process in range(processes):
        invariant = location_of(s, slot, process).invariant
        if invariant and not (passes(s, slot, invariant) and restrict(s, slot, invariant)):
            return False
    return True


@kernel
def is_committed(s: Space, slot: int) -> bool:
    for process in range(s.settings.processes):  # noqa: SIM110
        if location_of(s, slot, process).committed:
            return True
    return False


@kernel
def is_recorded(s: Space, slot: int) -> bool:
    """Is the observer in the location where the search records the whole graph?"""
    return bool(s.states[slot, s.settings.variables + s.settings.processes] == s.settings.recorded)
