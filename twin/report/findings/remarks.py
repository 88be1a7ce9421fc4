"""Discrepancies and notes, in the order in which they deserve attention."""

import re

from twin.model.results import Discrepancy, Result
from twin.report.findings.standing import buildable, exceeds, over_takt, pace, takt
from twin.report.wording import listing

MINOR = 0.05
"""As a share of the takt, or else of the cycle time."""

_KINDS = {
    "estimate": "Coarse time off",
    "loss": "Output lost",
    "contradiction": "Contradiction",
    "plant": "Plant differs",
}


def ranked_discrepancies(result: Result) -> list[Discrepancy]:
    """Contradictions, then those without a size, such as a stuck station, then the largest.

    A line that cannot be built has no output to lose.
    """
    return sorted(
        (each for each in result.discrepancies or () if each.kind != "loss" or buildable(result)),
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


def kind_title(found: Discrepancy, result: Result) -> str:
    stuck = any(s.stuck and s.name == found.station for s in result.stations or ())
    return "Gets stuck" if stuck and found.kind == "estimate" else _KINDS[found.kind]


def check_remarks(result: Result) -> list[str]:
    """What the checks say of their stations, each remark once."""
    stations: dict[str, list[str]] = {}
    for station in result.stations or ():
        if station.explanation:
            stations.setdefault(station.explanation, []).append(station.name)
    return [
        f"{listing(names)}: {text}" if names[1:] else about(names[0], text)
        for text, names in stations.items()
    ]


def all_notes(result: Result) -> list[str]:
    simulated = result.simulation.notes if result.simulation else ()
    return list(dict.fromkeys((*result.notes, *simulated)))


def about(station: str | None, text: str) -> str:
    """The text, led by its station unless it names that itself."""
    if not station or re.search(rf"(?<!\w){re.escape(station)}(?!\w)", text):
        return text
    return f"{listing([station])}: {text}"
