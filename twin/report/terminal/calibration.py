"""A calibration's part of the terminal summary."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from twin.model.calibration import Calibration, StationFit
from twin.model.units import Unit
from twin.report.findings import calibration as words
from twin.report.terminal.screen import plain
from twin.report.wording import count, mean, percent, printable, rounded, shorten

_MOST_STATIONS = 12
_TITLES = ("Visits", "Busy", "In the log", "Model", "Difference", "Calibrated")


def fit_blocks(calibration: Calibration, unit: Unit) -> Iterator[RenderableType]:
    table = Table(box=None, pad_edge=False, header_style="bold")
    table.add_column("Station", overflow="fold")
    for title in _TITLES:
        table.add_column(title, justify="right", overflow="fold")
    table.add_column("Finding", overflow="fold")
    for station in words.furthest(calibration.stations, _MOST_STATIONS):
        table.add_row(*map(plain, _cells(station, unit)))
    if len(calibration.stations) > _MOST_STATIONS:
        table.caption = f"Of {len(calibration.stations)} stations; --json gives them all."
    yield table
    lines = [
        words.log_text(calibration.log, unit),
        *(
            f"- {count(each.count, 'row')} left out: {each.reason} ({words.examples(each)})"
            for each in calibration.log.dropped
        ),
    ]
    yield Group(plain("Log", "bold"), *map(plain, lines))
    if calibration.scenario:
        yield Text(printable(f"Calibrated scenario: {calibration.scenario}"))


def _cells(station: StationFit, unit: Unit) -> tuple[str, ...]:
    time, utilisation = station.time, station.utilisation.observed
    return (
        shorten(station.name, 24),
        f"{station.visits:,}",
        percent(utilisation.mean) if utilisation else "–",
        mean(time.observed, unit) if time.observed else "–",
        rounded(time.before, unit),
        words.deviation(station),
        rounded(time.after, unit),
        words.FINDINGS[station.finding],
    )
