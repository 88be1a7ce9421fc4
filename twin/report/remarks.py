"""Discrepancies and notes, in the order in which they deserve attention."""

import re

from twin.model.results import Discrepancy, Result
from twin.report.standing import exceeds, over_takt, pace, takt
from twin.report.wording import listing

MINOR = 0.05
"""As a share of the takt, or else of the cycle time."""


def ranked_discrepancies(result: Result) -> list[Discrepancy]:
    """Contradictions, then those without a size, such as a stuck station, then the largest."""
    return sorted(
        result.discrepancies or (),
        key=lambda found: (
            found.kind != "contradiction",
            found.size is not None or found.kind == "plant",
            -abs(found.size or 0),
        ),
    )


def major_discrepancies(result: Result) -> list[Discrepancy]:
    return [found for found in ranked_discrepancies(result) if not _is_minor(found, result)]


def minor_discrepancies(result: Result) -> list[Discrepancy]:
    return [found for found in ranked_discrepancies(result) if _is_minor(found, result)]


def _is_minor(found: Discrepancy, result: Result) -> bool:
    """A small error in a coarse time, unless it decides whether its station keeps the takt."""
    limit = takt(result)
    if found.kind != "estimate" or found.size is None:
        return False
    return abs(found.size) < MINOR * (limit or pace(result) or 0) and all(
        over_takt(station, limit) == exceeds(station.coarse_time / station.copies, limit)
        for station in result.stations or ()
        if station.name == found.station
    )


def all_notes(result: Result) -> list[str]:
    simulated = result.simulation.notes if result.simulation else ()
    return list(dict.fromkeys((*result.notes, *simulated)))


def about(station: str | None, text: str) -> str:
    """The text, led by its station unless it names that itself."""
    if not station or re.search(rf"(?<!\w){re.escape(station)}(?!\w)", text):
        return text
    return f"{listing([station])}: {text}"
