"""What the workbook holds: the scenario with its assignment, and sheets of results."""

import io
import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from twin.model.results import Result
from twin.report.findings import headline, review
from twin.report.findings.advice import next_steps
from twin.report.findings.remarks import all_notes, kind_title, ranked_discrepancies
from twin.report.findings.standing import station_standing, takt, time_per_part, unless_contradicted
from twin.report.wording import printable, shorten

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

Row = Sequence[str | float]

_LONGEST_TEXT = 30_000
_HOW_TO_EDIT = (
    "Change the station column on the sheet Assignment, save, and run `twin validate` on this "
    "file. The sheets Summary, Loads and Findings are results, and do not follow your changes."
)


def sheets(result: Result) -> dict[str, Sequence[Row]]:
    """The assignment leads, the results follow, and the rest of the scenario comes last."""
    scenario: list[tuple[str, Sequence[Row]]] = [(s.name, s.rows) for s in result.sheets or ()]
    found = {"Summary": _summary(result), "Loads": _times(result), "Findings": _findings(result)}
    results = [(name, list(map(_cells, rows))) for name, rows in found.items()]
    return dict([*scenario[:1], *(each for each in results if each[1][1:]), *scenario[1:]])


def _cells(row: Sequence[str | float | None]) -> Row:
    return [
        shorten(printable(cell or ""), _LONGEST_TEXT) if isinstance(cell, str | None) else cell
        for cell in row
    ]


def _summary(result: Result) -> Iterator[Sequence[str | None]]:
    yield "Topic", "Answer", "Standing", "Detail"
    yield "Line", result.name, None, headline.target_text(result)
    yield "Verdict", headline.verdict_title(result), None, headline.verdict_reason(result)
    yield from ((f.label, f.value, f.standing, f.detail) for f in headline.key_figures(result))
    yield from (("Next", step) for step in next_steps(result))
    yield from (("Note", note) for note in all_notes(result))
    if result.sheets:
        yield "To try changes", _HOW_TO_EDIT
    if origin := result.provenance:
        yield "Command", origin.command
        yield from (("Input", file.path, None, f"SHA-256 {file.sha256}") for file in origin.inputs)
        yield "Seed", str(origin.seed)
        yield "Versions", ", ".join(origin.versions)


def _times(result: Result) -> Iterator[Sequence[str | float | None]]:
    times = ("Coarse", "Best", "Worst", "Simulated mean", "Per part", "Takt")
    yield "At", "Copies", *(f"{title} ({result.unit})" for title in times), "Standing"
    for station in result.stations or ():
        yield (
            *(station.name, station.copies, station.coarse_time),
            *(station.best_time, station.worst_time),
            station.simulated_time.mean if station.simulated_time else None,
            None if station.stuck else time_per_part(station),
            takt(result),
            unless_contradicted(station_standing(station), result),
        )


def _findings(result: Result) -> Iterator[Sequence[str | float | None]]:
    yield "Kind", "At", f"Size ({result.unit})", "Finding", "Remedy"
    yield from (("Problem", p.station, None, p.message) for p in result.problems or ())
    for move in result.mending.moves or () if result.mending else ():
        yield "Move", move.source, None, None, review.move_text(move, result)
    for found in ranked_discrepancies(result):
        yield kind_title(found, result), found.station, found.size, found.message, found.remedy


def dressed(workbook: bytes) -> bytes:
    """With the sheets of results made readable, and a chart of the loads."""
    from openpyxl import load_workbook
    from openpyxl.styles import Alignment

    book, stream = load_workbook(io.BytesIO(workbook)), io.BytesIO()
    wrapped = Alignment(wrap_text=True, vertical="top")
    for sheet in (book[name] for name in ("Summary", "Loads", "Findings") if name in book):
        for cell in itertools.chain.from_iterable(sheet.iter_rows()):
            cell.alignment = wrapped
            if isinstance(cell.value, float):
                cell.number_format = "0.0##"
    if "Loads" in book:
        _chart_loads(book["Loads"])
    book.save(stream)
    return stream.getvalue()


def _chart_loads(sheet: "Worksheet") -> None:
    from openpyxl.chart import BarChart, LineChart, Reference

    def column(title: str) -> Reference:
        index = next(i for i, cell in enumerate(sheet[1], 1) if str(cell.value).startswith(title))
        return Reference(sheet, min_col=index, min_row=1, max_row=sheet.max_row)

    bars, line = BarChart(), LineChart()
    bars.add_data(column("Per part"), titles_from_data=True)
    bars.set_categories(Reference(sheet, min_col=1, min_row=2, max_row=sheet.max_row))
    bars.x_axis.delete = bars.y_axis.delete = False
    bars.y_axis.scaling.min = 0
    bars.varyColors = False
    if sheet.cell(2, column("Takt").min_col).value is not None:
        line.add_data(column("Takt"), titles_from_data=True)
        bars += line
    sheet.add_chart(bars, "K2")
