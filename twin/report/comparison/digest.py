"""A comparison in a screenful, for the terminal and for a notebook."""

from twin.model.comparison import Comparison
from twin.report import wording
from twin.report.comparison.findings import Findings
from twin.report.comparison.rows import Row

_MOST_VARIANTS = 15
_KEY = (
    "Cycle: the checked worst case, proven unless marked. "
    "Parts/h: simulated, and against the base with the 95 % interval."
)


class Digest:
    """`lines` are the table's, each with a cell for every one of `titles`. `key` explains it."""

    NUMBERS = ("Stations", "Cycle", "Parts/h")

    def __init__(self, comparison: Comparison) -> None:
        findings = Findings(comparison)
        self.finding = findings.finding()
        variants = wording.count(len(findings.variants), "variant")
        self.subject = f"{variants} of the {comparison.base_line} line"
        shown = {row.name for row in findings.most_output(_MOST_VARIANTS)}
        self.lines = [_cells(row) for row in findings.rows if row.is_base or row.name in shown]
        self.titles = [title for title in self.lines[0] if any(line[title] for line in self.lines)]
        self.key = _KEY
        if len(findings.variants) > _MOST_VARIANTS:
            self.key += f" These are the {_MOST_VARIANTS} with most output, of {variants}."
        remarks = {
            "Mind": findings.warnings(),
            "Problems": findings.troubles(),
            "Notes": findings.notes(),
        }
        self.remarks = {title: lines for title, lines in remarks.items() if lines}


def _cells(row: Row) -> dict[str, str]:
    against = row.effect
    if row.is_clear:
        against = f"{row.gain} ({row.gain_interval})" if row.gain_interval else row.gain
    cycle = [] if row.cycle_time is None else [wording.quantity(row.cycle_time, row.result.unit)]
    if row.standing and row.standing != "proven":
        cycle.append(row.standing)
    return {
        "Variant": row.label,
        "Tasks": row.assignment,
        "Stations": str(row.station_count or ""),
        "Cycle": ", ".join(cycle),
        "Parts/h": wording.rounded(row.output.mean) if row.output else "",
        "Against the base": against,
        "Target": (row.result.verdict or "") if row.result.target else "",
    }
