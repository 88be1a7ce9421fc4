"""Zones as difference bound matrices.

`zone[i, j]` bounds clock i − clock j, and clock 0 is always 0. A bound is twice its constant, plus
one if it is weak (≤), so that a tighter bound is a smaller number. Every function takes a
non-empty zone in canonical form (all bounds as tight as can be) and leaves one, unless it says no.
"""

from twin.automata.engine.kernels.jit import kernel
from twin.automata.engine.kernels.space import NO_BOUND, Ints

INFINITY = 2**62
ZERO = 1  # the bound ≤ 0


@kernel
def add(a: int, b: int) -> int:
    """Both are finite."""
    return a + b - ((a | b) & 1)


@kernel
def constrain(zone: Ints, i: int, j: int, bound: int) -> bool:
    """If nothing would be left, says no and leaves the zone as it was."""
    if bound >= zone[i, j]:
        return True
    if zone[j, i] != INFINITY and add(zone[j, i], bound) < ZERO:
        return False
    for a in range(len(zone)):
        if zone[a, i] == INFINITY:
            continue
        to_j = add(zone[a, i], bound)
        if to_j < zone[a, j]:
            for b in range(len(zone)):
                if zone[j, b] != INFINITY:
                    zone[a, b] = min(zone[a, b], add(to_j, zone[j, b]))
    return True


@kernel
def intersect(zone: Ints, other: Ints) -> bool:
    for i in range(len(zone)):
        for j in range(len(zone)):
            if not constrain(zone, i, j, other[i, j]):
                return False
    return True


@kernel
def future(zone: Ints) -> None:
    for i in range(1, len(zone)):
        zone[i, 0] = INFINITY


@kernel
def past(zone: Ints) -> None:
    for i in range(1, len(zone)):
        zone[0, i] = ZERO
        for j in range(1, len(zone)):
            zone[0, i] = min(zone[0, i], zone[j, i])


@kernel
def reset(zone: Ints, clock: int, value: int) -> None:
    for i in range(len(zone)):
        zone[clock, i] = zone[0, i] + 2 * value
        zone[i, clock] = INFINITY if zone[i, 0] == INFINITY else zone[i, 0] - 2 * value
    zone[clock, clock] = ZERO


@kernel
def free(zone: Ints, clock: int) -> None:
    for i in range(len(zone)):
        zone[clock, i] = INFINITY
        zone[i, clock] = zone[i, 0]
    zone[clock, clock] = ZERO


@kernel
def is_simulated(zone: Ints, other: Ints, lower: Ints, upper: Ints) -> bool:
    """Can `other` match every valuation of `zone`, for guards within the LU bounds?

    This is the test for inclusion in the aLU abstraction (Herbreteau, Srivathsan, Walukiewicz).
    """
    for y in range(len(zone)):
        if lower[y] == NO_BOUND:
            continue
        for x in range(len(zone)):
            if (
                other[y, x] < zone[y, x]
                and zone[0, x] > -2 * upper[x]
                and (other[y, x] & ~1) - 2 * lower[y] < zone[0, x]
            ):
                return False
    return True
