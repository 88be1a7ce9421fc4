"""What to look at first, and what to do next."""

import re

from twin.model.results import Discrepancy, Result
from twin.report.standing import contradictions, critical_stations
from twin.report.wording import listing


def ranked_discrepancies(result: Result) -> list[Discrepancy]:
    """Contradictions, then those without a size, such as a stuck station, then the largest."""
    return sorted(
        result.discrepancies or (),
        key=lambda found: (
            found.kind != "contradiction",
            found.size is not None,
            -abs(found.size or 0),
        ),
    )


def next_steps(result: Result, limit: int = 3) -> list[str]:
    """After a contradiction only its own remedy counts: the others rest on doubtful numbers."""
    if found := contradictions(result):
        steps = _remedies(found) or ["Report this defect, with the input file and this report."]
    else:
        steps = _open_questions(result) + _remedies(_most_useful_first(result))
    return steps[:limit]


def all_notes(result: Result) -> list[str]:
    simulated = result.simulation.notes if result.simulation else ()
    return list(dict.fromkeys((*result.notes, *simulated)))


def about(stations: list[str], text: str) -> str:
    """The text, led by its stations unless it names them itself."""
    if not stations or (len(stations) == 1 and re.search(rf"\b{re.escape(stations[0])}\b", text)):
        return text
    return f"{listing(stations)}: {text}"


def _most_useful_first(result: Result) -> list[Discrepancy]:
    """Only the line and its slowest stations set the output, so they lead; then losses."""
    limiting = {None, *(station.name for station in critical_stations(result.stations or ()))}
    return sorted(
        ranked_discrepancies(result),
        key=lambda found: (found.station not in limiting, (found.size or 0) < 0),
    )


def _remedies(discrepancies: list[Discrepancy]) -> list[str]:
    stations: dict[str, dict[str, None]] = {}
    for found in discrepancies:
        if found.remedy:
            named = stations.setdefault(found.remedy, {})
            if found.station:
                named[found.station] = None
    return [about(list(named), remedy) for remedy, named in stations.items()]


def _open_questions(result: Result) -> list[str]:
    stations = result.stations or ()
    steps = []
    if stuck := [station.name for station in stations if station.stuck]:
        steps.append(f"Change the machines, changeovers or cost limits that stop {listing(stuck)}.")
    if unfinished := [station.name for station in stations if station.proven is False]:
        steps.append(f"Allow a longer --time-limit to finish the check of {listing(unfinished)}.")
    return steps
