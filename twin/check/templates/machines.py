"""Machines: one template each, with an instance per unit. Only they measure durations."""

from collections.abc import Iterator
from typing import NamedTuple

from twin.automata.network import Edge, Location, Template
from twin.check.changeovers import Chain
from twin.check.templates.symbols import Symbols, all_of, in_turn
from twin.check.workload import Job, Pool

IDLE = "idle"


class _Duration(NamedTuple):
    """In ticks. It is zero throughout, or else positive even where `shortest` is 0."""

    shortest: int
    longest: int
    condition: str = ""


def machine_template(symbols: Symbols, pool: Pool) -> Template:
    locations = {IDLE: Location(IDLE, IDLE)}
    edges: list[Edge] = []
    for job in pool.jobs:
        for source, chain in pool.setups(job).items():
            for duration in _durations(symbols, job, chain):
                working = _working(symbols, job, duration)
                edges.append(_start(symbols, job, source, chain, duration, working.id))
                if working.id not in locations:
                    locations[working.id] = working
                    edges += _ends(symbols, job, duration, working.id)
    return Template(
        symbols.names.fresh(pool.machine.name, "Machine_"),
        tuple(locations.values()),
        IDLE,
        tuple(edges),
        parameters="const int id, const int unit",
        declaration="clock x; // since the start of the operation, changeover included\n",
    )


def _durations(symbols: Symbols, job: Job, chain: Chain) -> Iterator[_Duration]:
    shortest, longest = (symbols.work.grid.ticks(time) for time in job.span(chain))
    if symbols.paced and shortest < longest:
        yield _Duration(shortest, shortest, "!slow")
        yield _Duration(longest, longest, "slow")
        return
    if shortest == 0 < longest:
        yield _Duration(0, 0)
    yield _Duration(shortest, longest)


def _working(symbols: Symbols, job: Job, duration: _Duration) -> Location:
    shortest, longest, _ = duration
    ticks = f"{shortest}_to_{longest}" if shortest < longest else f"{longest}"
    name = f"for_{ticks}_{symbols.job[job]}"
    if longest == 0:
        return Location(name, name, kind="urgent")
    return Location(name, name, invariant=f"x <= {longest}")


def _start(
    symbols: Symbols, job: Job, source: int | None, chain: Chain, duration: _Duration, target: str
) -> Edge:
    pool = symbols.work.pool(job)
    guards, updates = ["!busy[id]", duration.condition], ["x = 0", "busy[id] = true"]
    if source is not None:
        modes = symbols.mode[pool]
        guards.append(f"mode[id] == {modes[source]}")
        updates.append(f"mode[id] = {modes[pool.modes.index(job.operation.mode)]}")
    if cost := symbols.work.cost_grid.ticks(job.cost(chain)):
        updates += [f"{symbols.cost[owner]} += {cost}" for owner in symbols.work.accounts(job)]
    sync = f"start[{symbols.job[job]}][unit]?"
    return Edge(IDLE, target, guard=all_of(guards), sync=sync, update=in_turn(updates))


def _ends(symbols: Symbols, job: Job, duration: _Duration, working: str) -> Iterator[Edge]:
    """A unit that went on when it was asked may not end before time has passed."""
    shortest, longest, _ = duration
    guards = [
        "(asked == ANYONE || asked == id)",
        f"x >= {shortest}" if shortest else "",
        "since_dispatch > 0" if shortest < longest else "",
    ]
    sync = f"stop[{symbols.job[job]}]!"
    yield Edge(working, IDLE, guard=all_of(guards), sync=sync, update="busy[id] = false")
    if longest:
        yield Edge(working, working, guard=f"asked == id && x < {longest}", sync="goes_on!")
