"""The states found so far. In the order of their numbers, the nodes are also the queue."""

from twin.automata.engine.kernels import dbm
from twin.automata.engine.kernels.interpreter import fail
from twin.automata.engine.kernels.jit import copy, kernel
from twin.automata.engine.kernels.slots import is_recorded, location_of, need
from twin.automata.engine.kernels.space import NO_BOUND, NONE, Fault, Ints, Space, Table

_LATEST = 2**57


@kernel
def store(s: Space, slot: int, parent: int, ordinal: int, chain: int) -> int:
    """Returns the node that stands for the state: a new one, or one that simulates it."""
    need(s, Table.NODES, s.count.nodes, len(s.nodes))
    need(s, Table.KEYS, s.count.keys, len(s.keys))
    need(s, Table.ZONES, s.count.zones, len(s.stored))
    load_bounds(s, slot)
    key = _intern(s, slot)
    number = _find_cover(s, slot, key)
    if number != NONE:
        return number
    number = int(s.count.nodes)
    node = s.nodes[number]
    node.parent, node.ordinal, node.chain, node.marked = parent, ordinal, chain, 0
    node.key, node.zone, node.next = key, _keep_zone(s, slot), s.heads[key]
    s.heads[key] = number
    s.count.nodes += 1
    return number


@kernel
def fetch(s: Space, node: int, slot: int) -> None:
    key, state = s.keys[s.nodes[node].key], s.states[slot]
    for address in range(len(state)):
        cell = s.cells[address]
        state[address] = cell.low + ((key[cell.word] >> cell.shift) & cell.mask)
    copy(s.zones[slot], s.stored[s.nodes[node].zone])


@kernel
def load_bounds(s: Space, slot: int) -> None:
    """Sets `s.lower` and `s.upper` to the largest constants that each clock may yet meet."""
    copy(s.lower, s.least_lower)
    copy(s.upper, s.least_upper)
    for process in range(s.settings.processes + 1):
        location = location_of(s, slot, process)
        for row in range(location.first_bound, location.end_bound):
            bound = s.clock_bounds[row]
            s.lower[bound.clock] = max(s.lower[bound.clock], bound.lower)
            s.upper[bound.clock] = max(s.upper[bound.clock], bound.upper)


@kernel
def _find_cover(s: Space, slot: int, key: int) -> int:
    """Drops the nodes that the state simulates. A recorded state matches only its equal."""
    zone, exact = s.zones[slot], is_recorded(s, slot)
    previous, number = NONE, int(s.heads[key])
    while number != NONE:
        s.count.work += 1
        node = s.nodes[number]
        other = s.stored[node.zone]
        covered = dbm.is_simulated(zone, other, s.lower, s.upper)
        if covered and not exact:
            return number
        covers = (covered or not exact) and dbm.is_simulated(other, zone, s.lower, s.upper)
        if covers and exact:
            return number
        if covers:
            _drop(s, number, previous)
        else:
            previous = number
        number = node.next
    return NONE


@kernel
def _drop(s: Space, number: int, previous: int) -> None:
    """The node stays, for traces. Its zone joins a list of spare ones."""
    node = s.nodes[number]
    if previous == NONE:
        s.heads[node.key] = node.next
    else:
        s.nodes[previous].next = node.next
    s.stored[node.zone, 0, 0] = s.count.spare
    s.count.spare, node.zone = node.zone, NONE


@kernel
def _keep_zone(s: Space, slot: int) -> int:
    zone = s.zones[slot]
    for clock in range(1, len(zone)):
        if s.lower[clock] == NO_BOUND and s.upper[clock] == NO_BOUND:
            dbm.free(zone, clock)
    for i in range(len(zone)):
        for j in range(len(zone)):
            if zone[i, j] != dbm.INFINITY and abs(zone[i, j]) > _LATEST:
                fail(s, Fault.TIME, NONE, 0)
    place: int = s.count.spare
    if place == NONE:
        place = s.count.zones
        s.count.zones += 1
    else:
        s.count.spare = s.stored[place, 0, 0]
    copy(s.stored[place], zone)
    return place


@kernel
def _intern(s: Space, slot: int) -> int:
    state, key = s.states[slot], s.key
    for word in range(len(key)):
        key[word] = 0
    for address in range(len(state)):
        cell = s.cells[address]
        key[cell.word] |= (state[address] - cell.low) << cell.shift
    bucket = _bucket(s, key)
    if s.buckets[bucket] == NONE:
        s.buckets[bucket] = s.count.keys
        copy(s.keys[s.count.keys], key)
        s.heads[s.count.keys] = NONE
        s.count.keys += 1
        s.count.hashed += 1
    return int(s.buckets[bucket])


@kernel
def rehash(s: Space) -> None:
    """Fills the buckets again after they have grown."""
    for number in range(s.count.hashed, s.count.keys):
        s.buckets[_bucket(s, s.keys[number])] = number
    s.count.hashed = s.count.keys


@kernel
def _bucket(s: Space, key: Ints) -> int:
    """The bucket that holds the key, or else the empty one where it belongs."""
    mixed, mask = 0, len(s.buckets) - 1
    for word in range(len(key)):
        mixed = (mixed ^ key[word] ^ (key[word] >> 31)) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 32
    bucket = mixed & mask
    while s.buckets[bucket] != NONE and not _equal(s.keys[s.buckets[bucket]], key):
        bucket = (bucket + 1) & mask
    return bucket


@kernel
def _equal(a: Ints, b: Ints) -> bool:
    for word in range(len(a)):  # noqa: SIM110
        if a[word] != b[word]:
            return False
    return True
