"""Where a number of further buffer places do most good."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from twin.model.comparison import Question, Variant, VariantResult
from twin.model.errors import InputError
from twin.study.whatif.differences import output
from twin.study.whatif.sweep import Sweep

_MOST_ENUMERATED = 40
_MOST_ROUNDS = 10

Spread = tuple[int, ...]
"""The places that are added after each station but the last."""


def place_buffers(sweep: Sweep, places: int) -> tuple[list[VariantResult], str]:
    """All that was tried, and a note on how far the search went."""
    gaps = len(sweep.stations) - 1
    if gaps < 1:
        raise InputError("The base has no two stations to put a buffer between.")
    if math.comb(places + gaps - 1, gaps - 1) <= _MOST_ENUMERATED:
        chosen = map(Counter, itertools.combinations_with_replacement(range(gaps), places))
        tried = _try(sweep, [tuple(each[gap] for gap in range(gaps)) for each in chosen])
        return list(tried.values()), "The variants are all the ways to add these places."
    note = (
        "The places were added in rounds, each where it won most, and also spread evenly. "
        "Not every way was tried, so a better one may exist."
    )
    return list(_in_rounds(sweep, places, gaps).values()), note


def _in_rounds(sweep: Sweep, places: int, gaps: int) -> dict[Spread, VariantResult]:
    tried = _try(sweep, [_evenly(places, gaps)])
    spread: Spread = (0,) * gaps
    for step in _evenly(places, min(places, _MOST_ROUNDS)):
        options = [(*spread[:at], spread[at] + step, *spread[at + 1 :]) for at in range(gaps)]
        tried |= _try(sweep, [option for option in options if option not in tried])
        if sweep.budget.spent:
            break
        # Where nothing wins yet, two equal limits may need a place each.
        spread = max(options, key=lambda option: (output(tried[option]), -max(option)))
    return tried


def _evenly(places: int, parts: int) -> Spread:
    ends = [(2 * places * part + parts) // (2 * parts) for part in range(parts + 1)]
    return tuple(end - start for start, end in itertools.pairwise(ends))


def _try(sweep: Sweep, spreads: Sequence[Spread]) -> dict[Spread, VariantResult]:
    return dict(zip(spreads, sweep.run([_variant(sweep, each) for each in spreads]), strict=True))


def _variant(sweep: Sweep, spread: Spread) -> Variant:
    stations = tuple(
        replace(station, buffer_after=station.buffer_after + more)
        for station, more in zip(sweep.stations, (*spread, 0), strict=True)
    )
    grown = [(station, more) for station, more in zip(stations, spread, strict=False) if more]
    return Variant(
        "places after " + ", ".join(f"{station.name} +{more}" for station, more in grown),
        Question(replace(sweep.scenario, proposal=stations)),
        {f"stations.{s.name}.buffer_after": str(s.buffer_after) for s in stations[:-1]},
    )
