"""A comparison in a screenful."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from twin.model.comparison import Comparison
from twin.report import wording
from twin.report.comparison.findings import Findings
from twin.report.comparison.rows import Row
from twin.report.terminal import plain, remark_list, render

_MOST_VARIANTS = 15
_STYLES = {"meets": "green", "undecided": "yellow", "contradiction": "reverse red", "none": ""}
_NUMBERS = ("Stations", "Cycle", "Parts/h")


def summary(comparison: Comparison, *, width: int = 100, color: bool = False) -> str:
    return render(_blocks(Findings(comparison)), comparison.report, width, color)


def _blocks(findings: Findings) -> Iterator[RenderableType]:
    comparison, finding = findings.comparison, findings.finding()
    variants = wording.count(len(findings.variants), "variant")
    yield Group(
        Text.assemble(
            plain(wording.shorten(comparison.name, 80), "bold"),
            plain(f" ({variants} of the {comparison.base_line} line)"),
        ),
        Text.assemble(
            plain(f"{finding.title}. ", f"bold {_STYLES[finding.tone]}"), plain(finding.text)
        ),
    )
    yield _table(findings)
    troubles = [f"{row.name}: {row.trouble}" for row in findings.variants if row.trouble]
    remarks = {"Mind": findings.warnings(), "Problems": troubles, "Notes": findings.notes()}
    yield from (remark_list(title, lines) for title, lines in remarks.items() if lines)


def _table(findings: Findings) -> RenderableType:
    most = sorted(findings.variants, key=lambda row: -row.output.mean if row.output else 0)
    shown = {row.name for row in most[:_MOST_VARIANTS]}
    lines = [_cells(row) for row in findings.rows if row.is_base or row.name in shown]
    table = Table(box=None, pad_edge=False, header_style="bold")
    titles = [title for title in lines[0] if any(line[title] for line in lines)]
    for title in titles:
        table.add_column(title, justify="right" if title in _NUMBERS else "left", overflow="fold")
    for line in lines:
        table.add_row(*(plain(line[title]) for title in titles))
    if len(most) <= _MOST_VARIANTS:
        return table
    cut = f"The {_MOST_VARIANTS} with most output of {len(most)}; the report has them all."
    return Group(table, plain(cut, "dim"))


def _cells(row: Row) -> dict[str, str]:
    against = row.effect
    if row.variant.effect in ("better", "worse"):
        against = f"{row.gain} ({row.gain_interval})" if row.gain_interval else row.gain
    cycle = row.cycle_time
    return {
        "Variant": wording.shorten(row.name, 70),
        "Tasks": row.assignment,
        "Stations": str(row.station_count or ""),
        "Cycle": "" if cycle is None else wording.quantity(cycle, row.result.unit),
        "Parts/h": wording.rounded(row.output.mean) if row.output else "",
        "Against the base": against,
        "Target": (row.result.verdict or "") if row.result.target else "",
    }
