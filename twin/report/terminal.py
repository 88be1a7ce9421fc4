"""A result in a screenful. Every string enters rich as `Text`, so none is read as markup."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence

from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from twin.model.flow import LineFlow
from twin.model.results import Result, StationResult
from twin.report import wording
from twin.report.advice import next_steps
from twin.report.calibration import plant_steps
from twin.report.calibration_terminal import fit_blocks
from twin.report.charts import states
from twin.report.headline import (
    key_figures,
    mix_text,
    target_text,
    verdict_reason,
    verdict_title,
    verdict_tone,
)
from twin.report.remarks import about, all_notes, major_discrepancies
from twin.report.review import leading_problems
from twin.report.running import flow_figures
from twin.report.standing import (
    checked_time,
    contradictions,
    per_part,
    slowest_stations,
    station_standing,
    unless_contradicted,
)

_MOST_STATIONS = 12
_MOST_PROBLEMS = 20
_MOST_REMARKS = 3
_VERDICT_STYLES = {
    "meets": "green",
    "misses": "red",
    "undecided": "yellow",
    "contradiction": "reverse red",
}

_Column = tuple[str, Callable[[StationResult], str]]


def summary(result: Result, *, width: int = 100, color: bool = False) -> str:
    return render(_blocks(result), result.report, width, color)


def render(blocks: Iterable[RenderableType], report: str | None, width: int, color: bool) -> str:
    """The text has no final line break. The report's path is never wrapped."""
    screen = io.StringIO()
    console = Console(
        file=screen,
        width=width,
        height=25,
        color_system="standard" if color else None,
        force_terminal=color,
        force_jupyter=False,
        legacy_windows=False,
    )
    for block in blocks:
        console.print(block)
        console.print()
    if report:
        console.print(plain(f"Report: {report}"), soft_wrap=True)
    return "\n".join(line.rstrip() for line in screen.getvalue().rstrip().split("\n"))


def plain(text: str, style: str = "") -> Text:
    return Text(wording.printable(text), style)


def _blocks(result: Result) -> Iterator[RenderableType]:
    yield _verdict(result)
    if problems := leading_problems(result):
        yield remark_list("Problems", problems, _MOST_PROBLEMS)
    if key_figures(result):
        yield _figures(result)
    if result.calibration:
        yield from fit_blocks(result.calibration, result.unit)
    elif result.stations:
        yield _stations(result, result.stations)
    if result.simulation and result.command == "simulate":
        yield _running(result, result.simulation)
    if remarks := list(_remarks(result)):
        yield Group(*remarks)


def _remarks(result: Result) -> Iterator[Group]:
    """Where a report tells the rest, the advice stands in for all but the worst discrepancy."""
    checks = [about(s.name, s.explanation) for s in result.stations or () if s.explanation]
    found = [about(each.station, each.message) for each in major_discrepancies(result)]
    found = [text for text in found if text not in checks]
    other_notes = [note for note in all_notes(result) if note not in result.input_notes]
    if checks:
        yield remark_list("Checks", checks)
    if found and (result.report is None or result.calibration or contradictions(result)):
        yield remark_list("Discrepancies", found)
    elif found and result.mending is None:
        yield remark_list(
            f"Largest of {len(found)} discrepancies" if found[1:] else "Discrepancy", found[:1]
        )
    if steps := plant_steps(result) or next_steps(result):
        yield remark_list("Next", steps)
    if notes := [*result.input_notes, *other_notes]:
        yield remark_list("Notes", notes, len(result.input_notes) + _MOST_REMARKS)


def _verdict(result: Result) -> Group:
    name = plain(wording.shorten(result.name, 80), "bold")
    if aims := "; ".join(filter(None, (target_text(result), mix_text(result)))):
        name = Text.assemble(name, plain(f" ({aims})"))
    first, *more = map(plain, wording.lines(verdict_reason(result)) or [""])
    if (tone := verdict_tone(result)) != "none":
        title = plain(verdict_title(result) + ".", f"bold {_VERDICT_STYLES[tone]}")
        first = Text.assemble(title, " ", first)
    return Group(name, first, *more)


def _figures(result: Result) -> Table:
    table = Table.grid(padding=(0, 2))
    for _ in range(3):
        table.add_column(overflow="fold")
    for figure in key_figures(result):
        standing = f"({figure.standing}) " if figure.standing else ""
        cells = plain(figure.label), plain(figure.value, "bold"), plain(standing + figure.detail)
        table.add_row(*cells)
    if result.command == "balance" and (balance := result.balance):
        against = f"Against the cycle time of {wording.quantity(balance.cycle_time, result.unit)}."
        efficiency = plain(wording.percent(balance.efficiency), "bold")
        table.add_row(plain("Efficiency"), efficiency, plain(against))
    return table


def _running(result: Result, flow: LineFlow) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(overflow="fold")
    table.add_column(overflow="fold")
    for figure in flow_figures(flow, result.unit):
        if figure.label != "Bottleneck":
            table.add_row(plain(figure.label), plain(f"{figure.value}. {figure.detail}"))
    return table


def _stations(result: Result, stations: Sequence[StationResult]) -> RenderableType:
    columns = list(_columns(result, stations))
    table = Table(box=None, pad_edge=False, header_style="bold")
    for title, _ in columns:
        is_text = title in ("Station", "Standing", "Tasks")
        table.add_column(title, justify="left" if is_text else "right", overflow="fold")
    for station in slowest_stations(stations, _MOST_STATIONS):
        table.add_row(*(plain(cell(station)) for _, cell in columns))
    if len(stations) <= _MOST_STATIONS:
        return table
    cut = f"The {_MOST_STATIONS} slowest of {len(stations)} stations; --json gives them all."
    return Group(table, plain(cut, "dim"))


def _columns(result: Result, stations: Sequence[StationResult]) -> Iterator[_Column]:
    unit = result.unit
    yield (
        "Station",
        lambda station: wording.shorten(station.name, 24) + wording.copies(station.copies),
    )
    yield "Coarse", lambda station: wording.quantity(station.coarse_time, unit)
    if any(station.proven is not None for station in stations):
        yield "Checked", lambda station: checked_time(station, unit)
        if any(station.copies > 1 or station.mix_time is not None for station in stations):
            yield "Per part", lambda station: per_part(station, unit)
        yield "Standing", lambda station: unless_contradicted(station_standing(station), result)
    if any(station.simulated_time for station in stations):
        yield "Simulated", lambda station: _simulated(station, unit)
    if result.command == "simulate" and result.simulation:
        flows = {flow.name: flow for flow in result.simulation.stations}
        for state, (title, _) in states.STATES.items():
            if state in ("changeover", "on_break") and not any(
                getattr(flow, state) for flow in flows.values()
            ):
                continue
            shares = {name: wording.percent(getattr(flow, state)) for name, flow in flows.items()}
            yield title, _lookup(shares)
    else:
        room = 70 if result.command == "balance" else 30
        yield "Tasks", lambda station: _tasks(station.tasks, room)


def _lookup(cells: dict[str, str]) -> Callable[[StationResult], str]:
    return lambda station: cells.get(station.name, "")


def _simulated(station: StationResult, unit: str) -> str:
    return wording.mean(station.simulated_time, unit) if station.simulated_time else ""


def _tasks(tasks: Sequence[str], room: int) -> str:
    text = ", ".join(tasks)
    if len(text) <= room:
        return text
    total = f" ({len(tasks)})"
    return wording.shorten(text, room - len(total)) + total


def remark_list(title: str, lines: Sequence[str], most: int = _MOST_REMARKS) -> Group:
    table = Table.grid(padding=(0, 1))
    table.add_column()
    table.add_column(overflow="fold")
    for line in lines[:most]:
        table.add_row("-", Group(*map(plain, wording.lines(line))))
    if len(lines) > most:
        table.add_row("", plain(f"and {len(lines) - most} more (--json)", "dim"))
    return Group(plain(title, "bold"), table)
