"""The transitions of a network: UPPAAL's semantics on zones."""

from twin.automata.engine.kernels import dbm
from twin.automata.engine.kernels.interpreter import evaluate, fail
from twin.automata.engine.kernels.jit import kernel
from twin.automata.engine.kernels.slots import (
    keep_invariants,
    location_of,
    note,
    passes,
    push,
    restrict,
)
from twin.automata.engine.kernels.space import (
    BY_OBSERVER,
    NO_CHANNEL,
    NONE,
    RESETS_WATCHED,
    Event,
    Fault,
    Space,
)

MOST_COMBINATIONS = 1_000_000


@kernel
def push_successors(s: Space, slot: int, probing: bool) -> None:
    """Pushes the state after each transition and the delay that follows it.

    A probe leaves the observer out, and pushes the part of the zone where the transition can fire.
    """
    committed = listening = False
    for process in range(s.settings.processes):
        location = location_of(s, slot, process)
        if location.committed:
            committed = True
            listening |= location.listens != 0
    for process in range(s.settings.processes + (not probing)):
        location = location_of(s, slot, process)
        free = not committed or location.committed != 0 or process == s.settings.processes
        if not (free or listening):
            continue
        for edge in range(location.first, location.end):
            alone = s.edges[edge].channel == NO_CHANNEL
            if (free or not alone) and passes(s, slot, s.edges[edge].guard):
                _fire_with_partners(s, slot, edge, free, probing)


@kernel
def _fire_with_partners(s: Space, slot: int, edge: int, free: bool, probing: bool) -> None:
    """Unless the sender is `free`, a receiver has to leave a committed location."""
    channel = evaluate(s, slot, s.edges[edge].channel)
    groups = 0
    if channel != NONE:
        ready = _find_receivers(s, slot, edge, channel)
        if not ready and not s.channels[channel].broadcast:
            return
        groups = _group_receivers(s, ready, s.channels[channel].broadcast)
    s.moves[0] = edge
    while True:
        allowed = free
        for group in range(groups):
            s.moves[group + 1] = s.ready[s.picks[group]]
            allowed |= s.edges[s.moves[group + 1]].committed != 0
        if allowed:
            _fire(s, slot, groups + 1, channel, probing)
        if not _pick_next(s, groups):
            return


@kernel
def _find_receivers(s: Space, slot: int, sender: int, channel: int) -> int:
    """Lists in `s.ready` the edges that could receive, and counts them."""
    count = 0
    for row in range(s.channels[channel].first, s.channels[channel].end):
        if _receives(s, slot, s.receivers[row], sender, channel):
            s.ready[count] = s.receivers[row]
            count += 1
    return count


@kernel
def _group_receivers(s: Space, ready: int, by_process: int) -> int:
    """One edge of each group takes part. Picks the first of each, and counts the groups."""
    groups, combinations = 0, 1
    for k in range(ready):
        if k == 0 or (
            by_process and s.edges[s.ready[k]].process != s.edges[s.ready[k - 1]].process
        ):
            s.groups[groups] = s.picks[groups] = k
            groups += 1
    s.groups[groups] = ready
    for group in range(groups):
        combinations *= s.groups[group + 1] - s.groups[group]
        if combinations > MOST_COMBINATIONS:
            fail(s, Fault.BROADCAST, NONE, MOST_COMBINATIONS)
    return groups


@kernel
def _pick_next(s: Space, groups: int) -> bool:
    for group in range(groups):
        s.picks[group] += 1
        if s.picks[group] < s.groups[group + 1]:
            return True
        s.picks[group] = s.groups[group]
    return False


@kernel
def _fire(s: Space, source: int, moves: int, channel: int, probing: bool) -> None:
    logged = s.count.events
    slot = push(s, source)
    note(s, Event.STEP, channel, 0, 0)
    fired = _take_edges(s, slot, moves) and keep_invariants(
        s, slot, s.settings.processes + (not probing)
    )
    label = RESETS_WATCHED if s.resets[s.settings.watched] != NONE else 0
    if s.edges[s.moves[0]].process == s.settings.processes:
        label |= BY_OBSERVER
    _finish_resets(s, slot, fired and not probing)
    if not fired:
        s.count.top = slot
    elif not probing:
        s.labels[slot] = label
        settle(s, slot)
    if not slot <= s.count.wanted < s.count.top:
        s.count.events = logged


@kernel
def _take_edges(s: Space, slot: int, moves: int) -> bool:
    for move in range(moves):
        if not restrict(s, slot, s.edges[s.moves[move]].guard):
            return False
    for move in range(moves):
        edge = s.edges[s.moves[move]]
        note(s, Event.MOVE, s.moves[move], 0, 0)
        evaluate(s, slot, edge.update)
        s.states[slot, s.settings.variables + edge.process] = edge.target
    return True


@kernel
def _finish_resets(s: Space, slot: int, apply: bool) -> None:
    for clock in range(len(s.resets)):
        if apply and s.resets[clock] != NONE:
            note(s, Event.RESET, clock, s.resets[clock], 0)
            dbm.reset(s.zones[slot], clock, s.resets[clock])
        s.resets[clock] = NONE


@kernel
def settle(s: Space, slot: int) -> None:
    """Lets time pass in the top slot, and cuts it along the clock differences that are tested."""
    if can_delay(s, slot):
        note(s, Event.DELAY, 0, 0, 0)
        dbm.future(s.zones[slot])
        keep_invariants(s, slot, s.settings.processes + 1)
    for number in range(len(s.splits)):
        split, side = s.splits[number], s.settings.variables + s.settings.processes + 1 + number
        for piece in range(slot, s.count.top):
            outside = push(s, piece)
            s.labels[outside] = s.labels[piece]
            s.states[outside, side] = 0
            inside = dbm.constrain(s.zones[piece], split.left, split.right, split.bound)
            s.states[piece, side] = inside
            if not (
                inside and dbm.constrain(s.zones[outside], split.right, split.left, 1 - split.bound)
            ):
                s.count.top = outside


@kernel
def can_delay(s: Space, slot: int) -> bool:
    for process in range(s.settings.processes):
        if location_of(s, slot, process).urgent:
            return False
    for process in range(s.settings.processes):
        location = location_of(s, slot, process)
        if location.hurries:
            for edge in range(location.first, location.end):
                if _sends_urgently(s, slot, edge):
                    return False
    return True


@kernel
def _sends_urgently(s: Space, slot: int, edge: int) -> bool:
    if s.edges[edge].channel == NO_CHANNEL or not passes(s, slot, s.edges[edge].guard):
        return False
    channel = evaluate(s, slot, s.edges[edge].channel)
    if not s.channels[channel].urgent:
        return False
    return s.channels[channel].broadcast != 0 or _has_receiver(s, slot, edge, channel)


@kernel
def _has_receiver(s: Space, slot: int, sender: int, channel: int) -> bool:
    for row in range(s.channels[channel].first, s.channels[channel].end):
        if _receives(s, slot, s.receivers[row], sender, channel):
            return True
    return False


@kernel
def _receives(s: Space, slot: int, receiver: int, sender: int, channel: int) -> bool:
    """Clock guards aside."""
    edge = s.edges[receiver]
    return bool(
        s.states[slot, s.settings.variables + edge.process] == edge.source
        and edge.process != s.edges[sender].process
        and passes(s, slot, edge.guard)
        and evaluate(s, slot, edge.channel) == channel
    )
