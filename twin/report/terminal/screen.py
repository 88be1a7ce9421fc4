"""Blocks of text for a terminal. Every string enters rich as `Text`, so none is read as markup."""

import io
import re
from collections.abc import Iterable, Sequence

from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from twin.report import wording

MOST_REMARKS = 3

# A Windows code page may lack the signs that the page uses.
_PLAIN_SIGNS = str.maketrans("“”’−–×", '""\'--x') | {ord("…"): "..."}
# rich breaks lines at a no-break space too, but not at this blank, which `render` replaces.
_GLUE = "\u2800"
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|(s|min|h|tmu)\b)")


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
        console.print(Text(wording.printable(f"Report: {report}")), soft_wrap=True)
    lines = screen.getvalue().replace(_GLUE, " ").rstrip().split("\n")
    return "\n".join(line.rstrip() for line in lines)


def plain(text: str, style: str = "") -> Text:
    return Text(_BEFORE_UNIT.sub(_GLUE, wording.printable(text).translate(_PLAIN_SIGNS)), style)


def remark_list(title: str, lines: Sequence[str], most: int = MOST_REMARKS) -> Group:
    table = Table.grid(padding=(0, 1))
    table.add_column()
    table.add_column(overflow="fold")
    for line in lines[:most]:
        table.add_row("-", Group(*map(plain, wording.lines(line))))
    if len(lines) > most:
        table.add_row("", plain(f"and {len(lines) - most} more (--json)", "dim"))
    return Group(plain(title, "bold"), table)
