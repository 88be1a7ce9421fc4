"""The memory that the kernels work in: the compiled model, scratch room, and the stored states.

An *operand* is a constant times two, or the address of bytecode times two plus one.
A `first` and an `end` delimit rows of another table.
"""

from enum import IntEnum, auto
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Records: TypeAlias = Any


def _record(fields: str) -> np.dtype[np.void]:
    return np.dtype([(name, np.int64) for name in fields.split()], align=True)


INSTRUCTION = _record("op a b")
CELL = _record("low high initial word shift mask")
CONSTRAINT = _record("when left right limit weak")
CONDITION = _record("test first end deadlock")
LOCATION = _record("urgent committed listens hurries invariant first end first_bound end_bound")
EDGE = _record("process source target guard channel update committed")
CHANNEL = _record("urgent broadcast first end")
CLOCK_BOUND = _record("clock lower upper")
SPLIT = _record("left right bound")
GOAL = _record("kind first end subject score node ordinal chain")
NODE = _record("parent ordinal chain key zone next marked")
ARC = _record("source target ordinal label")
EVENT = _record("kind a b c")
SETTINGS = _record("variables processes recorded watched")
COUNTS = _record(
    "top expanded nodes keys hashed zones spare arcs events logging wanted work fault at value cell"
)

NONE = -1
NO_CHANNEL = -2  # the operand of the constant NONE
UNSEEN = -(2**62)  # the score of a goal that no state has met
NO_BOUND = -(2**59)  # the clock is not compared in this direction before its next reset
EXACT = 2**59  # every value of the clock counts
LONGEST = 2**50  # the largest integer that a clock is compared with or set to
BY_OBSERVER, RESETS_WATCHED = 1, 2  # the bits of an arc's label


class GoalKind(IntEnum):
    REACH = auto()
    LARGEST_VALUE = auto()
    LARGEST_CLOCK = auto()
    SMALLEST_CLOCK = auto()
    RUN_ENDS = auto()


class Event(IntEnum):
    """What a replay writes to the log."""

    STEP = auto()  # a: the channel
    MOVE = auto()  # a: the edge
    CONSTRAINT = auto()  # clock a − clock b is within the bound c
    RESET = auto()  # clock a is set to b
    DELAY = auto()


class Fault(IntEnum):
    RANGE = auto()
    INDEX = auto()
    DIVISION = auto()
    OVERFLOW = auto()
    CLOCK = auto()
    START = auto()
    TIME = auto()
    BROADCAST = auto()


class Table(IntEnum):
    """The parts of a `Space` that grow."""

    SLOTS = auto()
    NODES = auto()
    KEYS = auto()
    ZONES = auto()
    ARCS = auto()
    LOG = auto()


class FaultError(Exception):
    """The model did something illegal. `count.fault` says what."""


class FullError(Exception):
    """The table `count.value` must grow. The kernel can then be called again."""


class Space(NamedTuple):
    settings: Records
    count: Records

    # The model. The last process is an observer, which belongs to the query.
    code: Records
    constants: Ints
    cells: Records
    constraints: Records
    conditions: Records
    first_location: Ints
    locations: Records
    edges: Records
    channels: Records
    receivers: Ints
    clock_bounds: Records
    splits: Records

    # The queries, with the clock bounds that they need everywhere.
    goals: Records
    witnesses: Ints
    least_lower: Ints
    least_upper: Ints

    # A stack of slots, each a symbolic state, of which `count.top` are in use.
    states: Ints
    zones: Ints
    labels: Ints

    # Scratch room.
    stack: Ints
    resets: Ints
    moves: Ints
    ready: Ints
    groups: Ints
    picks: Ints
    lower: Ints
    upper: Ints
    key: Ints

    # The states found. A key is a packed discrete state, and heads a list of nodes.
    buckets: Ints
    keys: Ints
    heads: Ints
    nodes: Records
    stored: Ints
    arcs: Records
    log: Records
