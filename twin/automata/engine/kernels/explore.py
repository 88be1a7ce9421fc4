"""Breadth-first search in slices, and the replay of a path."""

from twin.automata.engine.kernels import dbm
from twin.automata.engine.kernels.goals import examine
from twin.automata.engine.kernels.interpreter import fail
from twin.automata.engine.kernels.jit import by_reference, entry, kernel
from twin.automata.engine.kernels.slots import (
    is_committed,
    is_recorded,
    keep_invariants,
    need,
    overwrite,
)
from twin.automata.engine.kernels.space import NONE, Fault, Ints, Space, Table
from twin.automata.engine.kernels.store import fetch, load_bounds, rehash, store
from twin.automata.engine.kernels.successors import push_successors, settle

# Storing a state now and then ends the search of a loop of committed locations.
_LONGEST_CHAIN = 256


@entry
def run(space: Space, work: int, path: Ints) -> bool:
    """Searches until it has done `work`, and says whether it has finished.

    Without work it replays `path` instead. One entry for both halves the time to compile.
    """
    s = by_reference(space)
    for clock in range(len(s.resets)):
        s.resets[clock] = NONE
    s.count.logging, s.count.events, s.count.work = work == 0, 0, 0
    if (work == 0 or s.count.nodes == 0) and not _start(s):
        return True
    if work == 0:
        _replay(s, path)
        return True
    rehash(s)
    if s.count.nodes == 0:
        store(s, 0, NONE, 0, 0)
    while s.count.expanded < s.count.nodes and _has_open_goal(s):
        if s.count.work >= work:
            return False
        if s.nodes[s.count.expanded].zone != NONE:
            _expand(s, s.count.expanded)
        s.count.expanded += 1
    return True


@kernel
def _start(s: Space) -> bool:
    """Puts the initial state in slot 0, unless the observer's invariant rules it out."""
    s.count.top = 1
    for address in range(len(s.cells)):
        s.states[0, address] = s.cells[address].initial
    for i in range(len(s.resets)):
        for j in range(len(s.resets)):
            s.zones[0, i, j] = dbm.ZERO
    if not keep_invariants(s, 0, s.settings.processes):
        fail(s, Fault.START, NONE, 0)
    if not keep_invariants(s, 0, s.settings.processes + 1):
        return False
    settle(s, 0)
    return True


@kernel
def _has_open_goal(s: Space) -> bool:
    for goal in range(len(s.goals)):  # noqa: SIM110
        if s.goals[goal].score != dbm.INFINITY:
            return True
    return False


@kernel
def _expand(s: Space, node: int) -> None:
    """Does no harm if it is cut short by a full table and run again."""
    s.count.top = 1
    s.count.work += 1
    fetch(s, node, 0)
    examine(s, 0, node, 0, 0)
    if not _has_open_goal(s):
        return
    push_successors(s, 0, False)
    for slot in range(1, s.count.top):
        chain = _follow_chain(s, slot, node)
        if chain == NONE:
            continue
        target = store(s, slot, node, slot - 1, chain)
        if is_recorded(s, 0):
            need(s, Table.ARCS, s.count.arcs, len(s.arcs))
            arc = s.arcs[s.count.arcs]
            arc.source, arc.target, arc.ordinal, arc.label = node, target, slot - 1, s.labels[slot]
            s.count.arcs += 1


@kernel
def _follow_chain(s: Space, slot: int, node: int) -> int:
    """Moves the slot past committed states with one successor, which are examined but not stored.

    Returns the number of steps from the node, or NONE at a dead end.
    """
    top, chain = s.count.top, 1
    while chain < _LONGEST_CHAIN and is_committed(s, slot) and not is_recorded(s, slot):
        examine(s, slot, node, slot - 1, chain)
        if not _has_open_goal(s):
            return NONE
        push_successors(s, slot, False)
        successors, s.count.top = s.count.top - top, top
        if successors != 1:
            return chain if successors else NONE
        overwrite(s, slot, top)
        chain += 1
    return chain


@kernel
def _replay(s: Space, path: Ints) -> None:
    """Logs the steps to the successors that `path` numbers, and loads the last state's bounds."""
    for step in range(len(path)):
        s.count.top, s.count.wanted = 1, 1 + path[step]
        push_successors(s, 0, False)
        overwrite(s, 0, s.count.wanted)
    load_bounds(s, 0)
