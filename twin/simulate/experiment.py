"""A line's long-run output: warm-up, replications, and what can be said from them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from twin.model.budget import Budget
from twin.model.errors import InputError, LimitError
from twin.model.flow import LineFlow
from twin.model.plans import Plan
from twin.model.scenario import SimulationSettings
from twin.model.stations import Station
from twin.model.units import Unit
from twin.simulate.chance import Block
from twin.simulate.estimates import Observations
from twin.simulate.line import FAILURES
from twin.simulate.preparation import LineSetup
from twin.simulate.replications import Replicator, replicate
from twin.simulate.sampled import cycle_lengths
from twin.simulate.warm_up import WarmUp, find_warm_up

_PILOT = -1
"""The pilot has random numbers of its own, so the cut cannot favour the runs that are measured."""

_SHORTEST_PILOT, _LONGEST_PILOT = 400, 20_000
_ENOUGH_FAILURES = 30


def simulate_line(
    stations: Sequence[Station],
    plans: Sequence[Plan | None],
    settings: SimulationSettings,
    *,
    unit: Unit,
    takt: Fraction | None = None,
    as_checked: bool = False,
    budget: Budget = Budget(),  # noqa: B008
) -> LineFlow:
    """Measures the line. Raises `Stuck`, or `LimitError` if no replication ends in time.

    `as_checked` holds unbounded times at their means and switches failures off. Whatever the
    buffers, the cycle time then lies between the largest best time B and the largest worst time
    W, give or take `(sum(worst - best) + warm_up_parts * (W - B)) / parts` and a float's rounding.
    """
    setup = LineSetup(tuple(stations), tuple(plans), settings.seed, takt, as_checked)
    _refuse_standstill(setup)
    parts = settings.parts or setup.default_parts
    wanted = 1 if setup.deterministic else settings.replications
    warm_up = _warm_up(setup, parts, budget)
    runs = replicate(Replicator(setup, warm_up.parts, parts), wanted, budget)
    if not runs:
        raise LimitError(
            f"{_cause_of_stop(budget)} before one replication of the simulation had ended. "
            "Allow more time, or simulate fewer parts."
        )
    tallies = runs[0] if len(runs) == 1 else np.sum(runs, axis=1)
    observed = Observations(tallies, setup.grid.tick, setup.deterministic)
    return LineFlow(
        throughput_per_hour=observed.throughput_per_hour(unit),
        cycle_time=observed.cycle_time(),
        stations=tuple(
            observed.station(position, station.name, takt is not None)
            for position, station in enumerate(stations)
        ),
        seed=settings.seed,
        replications=len(runs),
        parts=parts,
        warm_up_parts=warm_up.parts,
        notes=(*_run_notes(setup, runs, wanted, budget), *_doubts(setup, warm_up, tallies)),
    )


def _refuse_standstill(setup: LineSetup) -> None:
    times = [time for station in setup.stations for time in station.times]
    if not any(time.mean for time in times):
        for station, plan in zip(setup.stations, setup.plans, strict=True):
            cycle_lengths(station, plan, seed=setup.seed, cycles=1)  # Being stuck says more.
        raise InputError("No task takes any time, so the line has no rate.", "Give tasks a time.")
    for station, failures in zip(setup.stations, setup.failures, strict=True):
        if failures and not failures.mtbf.mean:
            raise InputError(f"Station {station.name} never works: its mtbf is 0.", "Raise it.")


def _warm_up(setup: LineSetup, parts: int, budget: Budget) -> WarmUp:
    """Never fewer parts than the line holds, as long as the pilot could have cut that many."""
    budget.progress("Simulating the line: warm-up")
    longest = min(max(2 * parts, 2 * setup.default_parts, _SHORTEST_PILOT), _LONGEST_PILOT)
    try:
        found = find_warm_up(setup.line(_PILOT), longest, budget.share(0.5))
    except KeyboardInterrupt:
        budget.interrupted.set()
        found = WarmUp(0, settled=False)
    return found._replace(parts=max(found.parts, min(setup.places, longest // 2)))


def _cause_of_stop(budget: Budget) -> str:
    return "The run was interrupted" if budget.interrupted.is_set() else "The time limit came"


def _run_notes(setup: LineSetup, runs: list[Block], wanted: int, budget: Budget) -> Iterator[str]:
    if len(runs) < wanted:
        yield f"{_cause_of_stop(budget)} after {len(runs)} of {wanted} replications."
    if setup.deterministic:
        yield "Nothing in the line's output is left to chance, so one replication is enough."
    elif len(runs) == 1:
        yield (
            f"The intervals come from {len(runs[0])} consecutive batches of a single replication. "
            "They are too narrow if one batch affects the next; more replications avoid that."
        )


def _doubts(setup: LineSetup, warm_up: WarmUp, tallies: Block) -> Iterator[str]:
    if not warm_up.settled:
        yield (
            f"The line may not have settled within the warm-up of {warm_up.parts} parts, "
            "as when large buffers fill slowly. Simulate more parts."
        )
    counts = tallies[:, :, FAILURES].sum(axis=0)
    rare = [
        f"{station.name} ({count:.0f})"
        for station, failures, count in zip(setup.stations, setup.failures, counts, strict=True)
        if failures and count < _ENOUGH_FAILURES
    ]
    if rare:
        yield (
            f"Too few failures occurred for the intervals to be trusted: {', '.join(rare)}. "
            "Simulate more parts."
        )
