"""From the checked cycle time to the simulated one, effect by effect, on shared random numbers."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from twin.model.flow import Effect, Estimate, WaterfallStep
from twin.simulate.chance import Block
from twin.simulate.line.stage import CYCLES, WORK
from twin.simulate.statistics.estimates import Observations
from twin.simulate.statistics.intervals import half_width


class _Level(NamedTuple):
    """A cycle time in ticks, and the time that each observation's parts take at it."""

    effect: Effect
    cycle: Fraction
    elapsed: Block


def waterfall(observed: Observations, checked_cycle: Fraction) -> tuple[WaterfallStep, ...] | None:
    """None if too few of the replications that ran the simpler lines have ended."""
    explained = [run.steps for run in observed.runs if run.steps is not None]
    if len(explained) < min(2, len(observed.runs)):
        return None
    levels = _levels(observed, checked_cycle, observed.by_observation(explained))
    return tuple(_step(observed, *pair) for pair in pairwise(levels))


def _levels(observed: Observations, checked_cycle: Fraction, simpler: Block) -> Iterator[_Level]:
    setup = observed.setup
    yield _known(observed, "refinement", checked_cycle)
    *earlier, last = "variation", *setup.effects
    if earlier:
        yield _slowest_station(observed)
    for effect, elapsed in zip(setup.effects, simpler.T, strict=False):
        yield _measured(observed, effect, elapsed)
    running = _measured(observed, setup.effects[-1] if earlier else "variation", observed.elapsed)
    if last != "breaks":
        yield running
    if setup.stretch > 1:
        stretch = setup.stretch
        yield _Level("breaks", running.cycle * stretch, running.elapsed * float(stretch))


def _known(observed: Observations, effect: Effect, time: Fraction) -> _Level:
    ticks = time / observed.setup.grid.tick
    return _Level(effect, ticks, float(ticks) * observed.delivered)


def _measured(observed: Observations, effect: Effect, elapsed: Block) -> _Level:
    parts = observed.delivered[: len(elapsed)].sum()
    return _Level(effect, Fraction(elapsed.sum()) / Fraction(parts), elapsed)


def _slowest_station(observed: Observations) -> _Level:
    """The line if no station ever waited. The largest of many noisy means would be too large, so
    a mean that is known exactly is not measured."""
    levels = []
    for position, profile in enumerate(observed.setup.profiles):
        copies = observed.setup.stations[position].copies
        if profile.exact:
            levels.append(_known(observed, "variation", profile.mean / copies))
        else:
            work, cycles = observed.tallies[:, position, [WORK, CYCLES]].T
            elapsed = work / np.maximum(cycles, 1) * observed.delivered / copies
            levels.append(_measured(observed, "variation", elapsed))
    return max(levels, key=lambda level: level.cycle)


def _step(observed: Observations, before: _Level, after: _Level) -> WaterfallStep:
    """The interval is that of the paired differences. If one level rests on more replications than
    the other, it is widened by as much as those move the mean."""
    tick, size, half = observed.setup.grid.tick, after.cycle - before.cycle, 0.0
    if not observed.setup.exact:
        pairs = min(len(before.elapsed), len(after.elapsed))
        added, parts = after.elapsed[:pairs] - before.elapsed[:pairs], observed.delivered[:pairs]
        half = half_width(added, parts) + abs(float(size) - added.sum() / parts.sum())
    cycle, mean, half = after.cycle * tick, float(size * tick), float(half * tick)
    rate = float(observed.hour / cycle) if cycle else float("inf")
    return WaterfallStep(after.effect, float(cycle), rate, Estimate(mean, mean - half, mean + half))
