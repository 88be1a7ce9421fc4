"""A result in a screenful."""

from collections.abc import Callable, Iterator, Sequence

from rich.cells import cell_len, set_cell_size
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from twin.model.flow import LineFlow
from twin.model.results import Result, StationResult
from twin.report import wording
from twin.report.charts import states
from twin.report.findings.advice import next_steps
from twin.report.findings.calibration import plant_steps
from twin.report.findings.headline import (
    key_figures,
    mix_text,
    target_text,
    verdict_reason,
    verdict_title,
    verdict_tone,
)
from twin.report.findings.remarks import about, all_notes, check_remarks, major_discrepancies
from twin.report.findings.review import leading_problems
from twin.report.findings.running import flow_figures
from twin.report.findings.standing import (
    checked_time,
    contradictions,
    per_part,
    slowest_stations,
    station_standing,
    unless_contradicted,
)
from twin.report.terminal.calibration import fit_blocks
from twin.report.terminal.screen import MOST_REMARKS, plain, remark_list, render

_MOST_STATIONS = 10
_MOST_PROBLEMS = 20
_VERDICT_STYLES = {
    "meets": "green",
    "qualified": "yellow",
    "misses": "red",
    "undecided": "yellow",
    "contradiction": "reverse red",
}

_GAP = 2
_LEAST_FOR_TASKS = 12

_Column = tuple[str, Callable[[StationResult], str]]


def summary(result: Result, *, width: int = 100, color: bool = False) -> str:
    return render(_blocks(result, width), result.report, width, color)


def _blocks(result: Result, width: int) -> Iterator[RenderableType]:
    yield _verdict(result)
    if problems := leading_problems(result):
        yield remark_list("Problems", problems, _MOST_PROBLEMS)
    if key_figures(result):
        yield _figures(result)
    if result.calibration:
        yield from fit_blocks(result.calibration, result.unit)
    elif result.stations:
        yield _stations(result, result.stations, width)
    if result.simulation and result.command == "simulate":
        yield _running(result, result.simulation)
    yield from _remarks(result)


def _remarks(result: Result) -> Iterator[Group]:
    """Where a report tells the rest, the advice stands in for all but the worst discrepancy."""
    problems = leading_problems(result)
    checks = [text for text in check_remarks(result) if text not in problems]
    found = [about(each.station, each.message) for each in major_discrepancies(result)]
    found = [text for text in found if text not in (*checks, *problems)]
    other_notes = [note for note in all_notes(result) if note not in result.input_notes]
    if checks:
        yield remark_list("Checks", checks)
    if found and (result.report is None or result.calibration or contradictions(result)):
        yield remark_list("Discrepancies", found)
    elif found and result.mending is None:
        yield remark_list("Largest discrepancy", found[:1])
    if steps := plant_steps(result) or next_steps(result):
        yield remark_list("Next", steps)
    if notes := [*result.input_notes, *other_notes]:
        yield remark_list("Notes", notes, len(result.input_notes) + MOST_REMARKS)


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
        value = _fitted(figure.value, 24)
        cells = plain(figure.label), plain(value, "bold"), plain(standing + figure.detail)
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


def _stations(result: Result, stations: Sequence[StationResult], width: int) -> RenderableType:
    columns, shown = list(_columns(result, stations)), slowest_stations(stations, _MOST_STATIONS)
    room = width - sum(
        _GAP + max(map(cell_len, [title, *map(cell, shown)])) for title, cell in columns
    )
    if result.command != "simulate" and room >= _LEAST_FOR_TASKS:
        columns.append(("Tasks", lambda station: _tasks(station.tasks, room)))
    table = Table(box=None, pad_edge=False, header_style="bold")
    for title, _ in columns:
        is_text = title in ("Station", "Standing", "Tasks")
        table.add_column(title, justify="left" if is_text else "right", overflow="fold")
    for station in shown:
        table.add_row(*(plain(cell(station)) for _, cell in columns))
    if len(stations) <= _MOST_STATIONS:
        return table
    cut = f"The {_MOST_STATIONS} slowest of {len(stations)} stations; --json gives them all."
    return Group(table, plain(cut, "dim"))


def _columns(result: Result, stations: Sequence[StationResult]) -> Iterator[_Column]:
    unit = result.unit
    yield (
        "Station",
        lambda station: _fitted(station.name, 20) + wording.copies(station.copies),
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
        for state in states.occurring(result.simulation.stations):
            shares = {name: wording.percent(getattr(flow, state)) for name, flow in flows.items()}
            yield states.STATES[state][0], _lookup(shares)


def _lookup(cells: dict[str, str]) -> Callable[[StationResult], str]:
    return lambda station: cells.get(station.name, "")


def _simulated(station: StationResult, unit: str) -> str:
    return wording.mean(station.simulated_time, unit) if station.simulated_time else ""


def _tasks(tasks: Sequence[str], room: int) -> str:
    """As many whole ids as fit."""
    if cell_len(text := ", ".join(tasks)) <= room:
        return text
    for shown in range(min(len(tasks) - 1, room // 3), 0, -1):
        if cell_len(text := f"{', '.join(tasks[:shown])} +{len(tasks) - shown} more") <= room:
            return text
    return wording.count(len(tasks), "task")


def _fitted(text: str, cells: int) -> str:
    """A Korean or Chinese letter takes two cells."""
    return text if cell_len(text) <= cells else f"{set_cell_size(text, cells - 3).rstrip()}..."
