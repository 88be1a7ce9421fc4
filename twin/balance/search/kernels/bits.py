"""Sets of small whole numbers, as arrays of 64-bit words."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from twin.balance.search.kernels.jit import Array, inline

Word = np.uint64
NONE, ONE, ALL = Word(0), Word(1), Word(2**64 - 1)
_SCRAMBLE = Word(0x9E3779B97F4A7C15)


def words_for(size: int) -> int:
    return -(-size // 64)


@inline
def has(bits: Array, member: int) -> bool:
    return bool(bits[Word(member) >> Word(6)] >> Word(member & 63) & ONE)


@inline
def flip(bits: Array, member: int) -> None:
    bits[Word(member) >> Word(6)] ^= ONE << Word(member & 63)


@inline
def lowest(word: Word) -> int:
    return int(np.int64(trailing_zeros(word)))


@inline
def copy(target: Array, source: Array) -> None:
    for index in range(len(target)):
        target[index] = source[index]


@inline
def clear(values: Array) -> None:
    for index in range(len(values)):
        values[index] = 0


@inline
def equal(first: Array, second: Array) -> bool:
    difference = NONE
    for index in range(len(first)):
        difference |= first[index] ^ second[index]
    return bool(difference == NONE)


@inline
def fingerprint(bits: Array) -> int:
    """A hash that is not negative."""
    mixed = _SCRAMBLE
    for index in range(len(bits)):
        mixed = (mixed ^ bits[index]) * _SCRAMBLE
        mixed ^= mixed >> Word(32)
    return int(np.int64(mixed * _SCRAMBLE >> Word(9)))


@inline
def any_between(bits: Array, low: int, high: int) -> bool:
    """Whether a member lies from `low` to `high`, where 0 <= low <= high."""
    index = Word(high) >> Word(6)
    word = bits[index] & ALL >> Word(63 - (high & 63))
    while index > Word(low) >> Word(6):
        if word:
            return True
        index -= ONE
        word = bits[index]
    return bool(word >> Word(low & 63))


@inline
def add_shifted(target: Array, source: Array, shift: int) -> None:
    """Adds `shift` to each member of `source`, and puts those that fit into `target`."""
    whole, part = Word(shift >> 6), Word(shift & 63)
    target[whole] |= source[0] << part
    for index in range(len(target) - (shift >> 6) - 1):
        at = Word(index)
        target[at + whole + ONE] |= source[at + ONE] << part | source[at] >> ONE >> Word(63) - part


@inline
def add_time(target: Array, sums: Array, time: int, grain: int) -> None:
    """Bit k of a set of sums stands for the ticks whose value is k without their `grain` bits."""
    steps = time >> grain
    add_shifted(target, sums, steps)
    if steps << grain != time and steps + 1 < 64 * len(target):
        add_shifted(target, sums, steps + 1)
