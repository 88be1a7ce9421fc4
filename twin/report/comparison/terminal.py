"""A comparison in the terminal."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from twin.model.comparison import Comparison
from twin.report.comparison.digest import Digest
from twin.report.terminal.screen import plain, remark_list, render
from twin.report.wording import shorten

_STYLES = {"meets": "green", "undecided": "yellow", "contradiction": "reverse red", "none": ""}


def summary(comparison: Comparison, *, width: int = 100, color: bool = False) -> str:
    return render(_blocks(comparison.name, Digest(comparison)), comparison.report, width, color)


def _blocks(name: str, digest: Digest) -> Iterator[RenderableType]:
    finding = digest.finding
    title = plain(f"{finding.title}. ", f"bold {_STYLES[finding.tone]}")
    yield Group(
        Text.assemble(plain(shorten(name, 80), "bold"), plain(f" ({digest.subject})")),
        Text.assemble(title, plain(finding.text)),
    )
    yield Group(_table(digest), plain(digest.key, "dim"))
    yield from (remark_list(title, lines) for title, lines in digest.remarks.items())


def _table(digest: Digest) -> Table:
    table = Table(box=None, pad_edge=False, header_style="bold")
    for title in digest.titles:
        is_number = title in digest.NUMBERS
        table.add_column(title, justify="right" if is_number else "left", overflow="fold")
    for line in digest.lines:
        table.add_row(*(plain(line[title]) for title in digest.titles))
    return table
