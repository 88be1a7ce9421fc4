"""Sets up the kernels' memory, grows it on demand, and puts their faults into words."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from twin.automata.answers import ModelError
from twin.automata.engine.clock_bounds import ClockBounds, add_bounds, widen
from twin.automata.engine.kernels import space
from twin.automata.engine.kernels.space import NO_BOUND, NONE, Fault, Ints, Space, Table
from twin.automata.engine.program import Goal, Program, table

_FIRST_ROWS = 64
_GROWING = {
    Table.SLOTS: ("states", "zones", "labels"),
    Table.NODES: ("nodes",),
    Table.KEYS: ("keys", "heads"),
    Table.ZONES: ("stored",),
    Table.ARCS: ("arcs",),
    Table.LOG: ("log",),
}


def new_space(program: Program, goals: Sequence[Goal], kept: ClockBounds, watched: int) -> Space:
    """`kept` holds in every location. Arcs that reset the clock `watched` are labelled."""
    tables, clocks, processes = program.tables, program.clocks, len(program.processes)
    words, zone = tables["cells"]["word"][-1] + 1, (clocks, clocks)
    few = _FIRST_ROWS if clocks < 100 else 2
    settings = (len(program.system.memory.cells), processes - 1, program.recorded, watched)
    count = np.zeros(1, space.COUNTS)[0]
    count["spare"] = NONE
    return Space(
        **tables | _clock_bounds(program, goals, kept),
        settings=table([settings], space.SETTINGS)[0],
        count=count,
        goals=table([program.goal_rows[goal] for goal in goals], space.GOAL),
        witnesses=_ints(len(goals), *zone),
        states=_ints(few, len(tables["cells"])),
        zones=_ints(few, *zone),
        labels=_ints(few),
        stack=_ints(len(tables["code"]) + 1),
        resets=_ints(clocks),
        moves=_ints(processes),
        ready=_ints(len(tables["edges"])),
        groups=_ints(processes + 1),
        picks=_ints(processes),
        lower=_ints(clocks),
        upper=_ints(clocks),
        key=_ints(words),
        buckets=_buckets(_FIRST_ROWS),
        keys=_ints(_FIRST_ROWS, words),
        heads=_ints(_FIRST_ROWS),
        nodes=np.empty(_FIRST_ROWS, space.NODE),
        stored=_ints(few, *zone),
        arcs=np.empty(_FIRST_ROWS, space.ARC),
        log=np.empty(16 * _FIRST_ROWS, space.EVENT),
    )


def _ints(*shape: int) -> Ints:
    return np.empty(shape, np.int64)


def _buckets(keys: int) -> Ints:
    return np.full(1 << (2 * keys - 1).bit_length(), NONE, np.int64)


def _clock_bounds(program: Program, goals: Sequence[Goal], kept: ClockBounds) -> dict[str, Any]:
    everywhere = add_bounds({0: (0, 0)} | program.split_bounds, (c for g in goals for c in g.where))
    local = program.tables["clock_bounds"]
    if any(goal.needs_deadlock for goal in goals):
        # A state that can do more than another may hide its deadlock; one that does the same not.
        everywhere = {clock: (max(pair), max(pair)) for clock, pair in everywhere.items()}
        local = local.copy()
        local["lower"] = local["upper"] = np.maximum(local["lower"], local["upper"])
    for clock, pair in kept.items():
        widen(everywhere, clock, *pair)
    pairs = [everywhere.get(clock, (NO_BOUND, NO_BOUND)) for clock in range(program.clocks)]
    lower, upper = np.array(pairs, np.int64).T.copy()
    return {"clock_bounds": local, "least_lower": lower, "least_upper": upper}


def grown(s: Space, memory: int) -> Space:
    """Enlarges the table that was full. Old and new together must fit into `memory` bytes."""
    full = Table(s.count["value"])
    arrays = {name: getattr(s, name) for name in _GROWING[full]}
    rows = len(arrays[_GROWING[full][0]])
    spare = memory - sum(part.nbytes for part in s)
    row_size = sum(array.nbytes for array in arrays.values()) // rows
    bucket_size = 32 if full == Table.KEYS else 0
    wanted = min(rows * (4 if rows < 4096 else 2), spare // (row_size + bucket_size))
    if wanted <= rows:
        raise MemoryError
    for name, old in arrays.items():
        arrays[name] = np.empty((wanted, *old.shape[1:]), old.dtype)
        arrays[name][:rows] = old
    if full == Table.KEYS:
        arrays["buckets"] = _buckets(wanted)
        s.count["hashed"] = 0
    return s._replace(**arrays)


def describe_fault(s: Space, program: Program) -> ModelError:
    fault, at, value = Fault(s.count["fault"]), int(s.count["at"]), int(s.count["value"])
    place = None if at == NONE else program.assembler.place_of(at)
    if fault == Fault.RANGE:
        name, low, high, _ = program.system.memory.cells[s.count["cell"]]
        cause = f"`{name}` is set to {value}, outside its range [{low},{high}]."
        return ModelError(cause, "Widen the range, or guard the edge.", place)
    if fault == Fault.INDEX:
        _, low, high = s.code[at]
        cause = f"The index {value} of `{program.assembler.array_names[at]}` is outside "
        return ModelError(f"{cause}[{low},{high}].", "Test the index first.", place)
    cause, remedy = {
        Fault.DIVISION: ("There is a division by zero.", "Test the divisor first."),
        Fault.OVERFLOW: ("A result exceeds 2^61, or a shift is negative.", "Use smaller numbers."),
        Fault.CLOCK: (f"A clock cannot take the value {value}.", "Keep to 0 to 2^50."),
        Fault.START: ("The initial state breaks an invariant.", "Let it hold at time 0."),
        Fault.TIME: ("A clock has passed 2^56.", "Use a coarser unit of time."),
        Fault.BROADCAST: (
            f"A broadcast can be received in more than {value:,} ways.",
            "Give the receivers fewer edges.",
        ),
    }[fault]
    return ModelError(cause, remedy, place)
