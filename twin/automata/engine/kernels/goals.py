"""What a state means for the queries. Each goal keeps its best state, scored so that more wins."""

from twin.automata.engine.kernels import dbm
from twin.automata.engine.kernels.interpreter import evaluate
from twin.automata.engine.kernels.jit import copy, kernel
from twin.automata.engine.kernels.slots import (
    is_recorded,
    keep_invariants,
    location_of,
    overwrite,
    passes,
    push,
    read_constraint,
    restrict,
)
from twin.automata.engine.kernels.space import NONE, GoalKind, Space
from twin.automata.engine.kernels.successors import can_delay, push_successors


@kernel
def examine(s: Space, slot: int, node: int, ordinal: int, chain: int) -> None:
    """The state is that of `node`, or lies `chain` steps on, the first by successor `ordinal`."""
    top = s.count.top
    for number in range(len(s.goals)):
        goal = s.goals[number]
        score = goal.score
        for clause in range(goal.first, goal.end):
            if goal.score != dbm.INFINITY and passes(s, slot, clause):
                s.nodes[node].marked |= _meet(s, slot, number, clause)
                s.count.top = top
                if goal.score > score:
                    goal.node, goal.ordinal, goal.chain = node, ordinal, chain


@kernel
def _meet(s: Space, slot: int, goal: int, clause: int) -> bool:
    """Offers the goal each part of the state that meets the clause; says whether there is one."""
    part = push(s, slot)
    if not restrict(s, part, clause):
        return False
    deadlock = s.conditions[clause].deadlock
    if s.goals[goal].kind == GoalKind.RUN_ENDS:
        if not is_recorded(s, slot):
            return False
        if _idles_for_ever(s, slot):
            deadlock = NONE
    if deadlock == NONE:
        _offer(s, goal, part)
        return True
    first = _push_exits(s, slot)
    if deadlock:
        return _offer_outside(s, goal, part, first)
    met = False
    for way_out in range(first, s.count.top):
        if dbm.intersect(s.zones[way_out], s.zones[part]):
            copy(s.states[way_out], s.states[part])
            _offer(s, goal, way_out)
            met = True
    return met


@kernel
def _offer(s: Space, number: int, slot: int) -> None:
    goal, score = s.goals[number], dbm.INFINITY
    if goal.kind == GoalKind.LARGEST_VALUE:
        score = evaluate(s, slot, goal.subject)
    elif goal.kind == GoalKind.LARGEST_CLOCK:
        score = s.zones[slot, goal.subject, 0]
    elif goal.kind == GoalKind.SMALLEST_CLOCK:
        score = s.zones[slot, 0, goal.subject]
    if score > goal.score:
        goal.score = score
        copy(s.witnesses[number], s.zones[slot])


@kernel
def _idles_for_ever(s: Space, slot: int) -> bool:
    for clock in range(1, len(s.resets)):
        if s.zones[slot, clock, 0] != dbm.INFINITY:
            return False
    return can_delay(s, slot)


@kernel
def _push_exits(s: Space, slot: int) -> int:
    """Pushes zones from which, now or later, an edge fires or the observer's invariant breaks.

    Returns the first of their slots.
    """
    delays = can_delay(s, slot)
    later = push(s, slot)
    if delays:
        dbm.future(s.zones[later])
        keep_invariants(s, later, s.settings.processes)
    push_successors(s, later, True)
    stay = s.conditions[location_of(s, slot, s.settings.processes).invariant]
    for row in range(stay.first, stay.end):
        i, j, bound = read_constraint(s, slot, row)
        if not dbm.constrain(s.zones[push(s, later)], j, i, 1 - bound):
            s.count.top -= 1
    if delays:
        for way_out in range(later + 1, s.count.top):
            dbm.past(s.zones[way_out])
    return later + 1


@kernel
def _offer_outside(s: Space, goal: int, part: int, first: int) -> bool:
    """Offers what is left of `part` without the zones from `first` to the top of the stack."""
    end = s.count.top
    s.labels[push(s, part)] = first
    met = False
    while s.count.top > end and s.goals[goal].score != dbm.INFINITY:
        s.count.top -= 1
        way_out = s.labels[s.count.top]
        overwrite(s, part, s.count.top)
        if way_out == end:
            _offer(s, goal, part)
            met = True
        else:
            _push_difference(s, part, way_out)
    return met


@kernel
def _push_difference(s: Space, part: int, way_out: int) -> None:
    """Pushes disjoint pieces, labelled with the next zone to take away. Uses up `part`."""
    rest, other, first = s.zones[part], s.zones[way_out], s.count.top
    s.labels[push(s, part)] = way_out + 1
    if not dbm.intersect(s.zones[first], other):
        overwrite(s, first, part)
        return
    s.count.top = first
    for i in range(len(rest)):
        for j in range(len(rest)):
            if other[i, j] < rest[i, j]:
                piece = push(s, part)
                s.labels[piece] = way_out + 1
                dbm.constrain(s.zones[piece], j, i, 1 - other[i, j])
                dbm.constrain(rest, i, j, other[i, j])
