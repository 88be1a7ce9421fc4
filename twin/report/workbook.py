"""What the workbook holds: the scenario with its assignment, and sheets of results."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from twin.model.results import Result
from twin.report import headline, review
from twin.report.advice import next_steps
from twin.report.remarks import all_notes, ranked_discrepancies
from twin.report.standing import station_standing, takt, time_per_part, unless_contradicted
from twin.report.wording import printable, shorten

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
    yield from (("problem", p.station, None, p.message) for p in result.problems or ())
    for move in result.mending.moves or () if result.mending else ():
        yield "move", move.source, None, None, review.move_text(move, result)
    for found in ranked_discrepancies(result):
        yield found.kind, found.station, found.size, found.message, found.remedy


def sealed(workbook: bytes, signature: str) -> bytes:
    """With a comment in its archive that holds only until somebody saves a change."""
    stream = io.BytesIO(workbook)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.comment = _seal(archive, signature)
    return stream.getvalue()


def is_untouched(path: Path, signature: str) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == _seal(archive, signature)
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False


def _seal(archive: zipfile.ZipFile, signature: str) -> bytes:
    sums = " ".join(str(member.CRC) for member in archive.infolist())
    return f"{signature} {zlib.crc32(sums.encode('ascii'))}".encode("ascii")
