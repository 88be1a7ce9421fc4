"""A calibration in words, the same on the page and in the terminal."""

from collections.abc import Iterator, Sequence

from twin.model.calibration import Calibration, Finding, Fit, LogSummary, StationFit
from twin.model.logs import Dropped
from twin.model.results import Result
from twin.model.units import Unit, format_number
from twin.report.findings.remarks import about, ranked_discrepancies
from twin.report.findings.standing import Figure, contradictions
from twin.report.wording import (
    count,
    difference,
    duration,
    interval,
    listing,
    mean,
    rough,
    rounded,
    shorten,
)

_MOST_SIZES = 2
_OPEN = {
    ("too few", "unclear"): "Calibrate again with a longer log: this one leaves {} open.",
    ("hidden",): "Log the start and end of processing at {}, where waiting hides the work.",
    ("no rows",): "Add {} to the log, or map the log's names with --station.",
    ("no work",): "Check the tasks of {}, and its rows in the log: one of the two takes no time.",
}

FINDINGS: dict[Finding, str] = {
    "slower": "slower",
    "faster": "faster",
    "agrees": "agrees",
    "unclear": "no clear difference",
    "too few": "too few visits",
    "hidden": "hidden by waiting",
    "no rows": "not in the log",
    "no work": "takes no time",
}


def title(result: Result, calibration: Calibration) -> str:
    if not calibration.compared:
        return "The log says too little"
    if differing := [station.name for station in calibration.differing]:
        return f"The plant differs from the model at {listing(differing)}"
    if result.discrepancies:
        return "The plant differs from the model, but at no single station"
    if any(station.finding != "agrees" for station in calibration.stations):
        return "No clear difference, but the log leaves some stations open"
    if not _output_agrees(calibration):
        return "The stations run as modelled, but the log leaves the output open"
    return "The plant runs as modelled"


def _output_agrees(calibration: Calibration) -> bool:
    fit = calibration.throughput_per_hour
    return (
        fit.observed is not None and abs(fit.observed.mean / fit.before - 1) < calibration.threshold
    )


def tone(result: Result, calibration: Calibration) -> str:
    """That of the verdict with the same colour. Only a plant that is shown to agree is green."""
    if result.verdict == "misses" or result.discrepancies:
        return "misses"
    agrees = all(station.finding == "agrees" for station in calibration.stations)
    sure = result.verdict != "undecided" and not calibration.log.warning
    return "meets" if agrees and sure and _output_agrees(calibration) else "undecided"


def reason(result: Result, calibration: Calibration) -> str:
    """By how much the stations differ, then what that means for the target."""
    differing = calibration.differing
    sizes = [_size(station, result.unit) for station in differing[:_MOST_SIZES]]
    if calibration.calibrated and not calibration.changes:
        sizes = ["No time was changed."]
    doubt = ["The log may have been misread: see the first step."] * bool(calibration.log.warning)
    return " ".join([*doubt, *sizes, result.reason])


def _size(station: StationFit, unit: Unit) -> str:
    time = station.time
    return (
        f"{shorten(station.name)} takes {mean(time.observed, unit) if time.observed else '–'} "
        f"a part against {rough(time.before, unit)} in the model ({deviation(station)})."
    )


def plant_steps(result: Result, limit: int = 3) -> list[str]:
    """What to do about the differences, which comes before any advice on the line itself."""
    if result.calibration is None or contradictions(result):
        return []
    steps = [result.calibration.log.warning] if result.calibration.log.warning else []
    remedies: dict[str, list[str]] = {}
    for found in ranked_discrepancies(result):
        if found.remedy:
            remedies.setdefault(found.remedy, []).extend(filter(None, [found.station]))
    steps += [about(listing(names) or None, remedy) for remedy, names in remedies.items()]
    for findings, step in _OPEN.items():
        if names := [each.name for each in result.calibration.stations if each.finding in findings]:
            steps.append(step.format(listing(names)))
    return steps[:limit]


def figures(calibration: Calibration) -> Iterator[Figure]:
    output, stations = calibration.throughput_per_hour, calibration.stations
    judged = sum(station.p_value is not None for station in stations)
    detail = f"{judged} of {count(len(stations), 'station')} could be compared with the log."
    yield Figure("Stations that differ", str(len(calibration.differing)), None, detail)
    if output.observed:
        detail = f"Measured, without pauses. 95 % interval: {interval(output.observed)}."
        yield Figure("Output in the log", mean(output.observed, "parts/h"), None, detail)
    yield Figure(
        "Model as given",
        rounded(output.before, "parts/h"),
        "simulated",
        _fit(output, output.before),
    )
    if calibration.changes:
        yield Figure(
            "Calibrated model",
            rounded(output.after, "parts/h"),
            "simulated",
            _fit(output, output.after),
        )


def _fit(fit: Fit, value: float) -> str:
    margin = (
        f"± {format_number(fit.margin, 1)} parts/h. "
        if fit.margin and fit.margin > 1e-9 * value
        else ""
    )
    if fit.observed is None:
        return f"{margin}The log has too few parts to compare."
    side = "within" if fit.observed.low <= value <= fit.observed.high else "outside"
    return f"{margin}Against the log {_share(value, fit.observed.mean)}, {side} its interval."


def deviation(station: StationFit) -> str:
    """Of the log's time from that of the model as given."""
    time = station.time
    return _share(time.observed.mean, time.before) if time.observed else "–"


def _share(value: float, base: float) -> str:
    return difference(round(100 * (value / base - 1), 1), "%")


def furthest(stations: Sequence[StationFit], limit: int) -> list[StationFit]:
    """Those that differ most clearly, in the line's order."""
    ranked = sorted(
        stations,
        key=lambda s: (s.finding not in ("slower", "faster"), s.p_value is None, s.p_value),
    )
    return [station for station in stations if station in ranked[:limit]]


def log_text(log: LogSummary, unit: Unit) -> str:
    kind = "start and end of processing" if log.kind == "processing" else "entry and exit"
    text = (
        f"{log.rows_used:,} of {count(log.rows, 'row')} were used, as {kind}, over "
        f"{duration(log.running_time, unit)} of running time."
    )
    if log.pauses:
        paused = duration(log.paused_time, unit)
        text += f" That leaves out {count(log.pauses, 'pause')}, {paused} in all."
    return text


def examples(dropped: Dropped) -> str:
    return ", ".join(map(str, dropped.examples)) + ", …" * (dropped.count > len(dropped.examples))
