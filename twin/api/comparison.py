"""A what-if's comparison, with the ways to look at it."""

from __future__ import annotations

from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from twin.api.exit_status import CONTRADICTION, DONE, UNDECIDED
from twin.api.options import File
from twin.api.result import Result
from twin.model import comparison

if TYPE_CHECKING:
    from pandas import DataFrame


class Comparison(comparison.Comparison):
    """The base and its variants. Its attributes are the keys of the JSON."""

    @classmethod
    def _of(cls, found: comparison.Comparison) -> Self:
        values = {field.name: getattr(found, field.name) for field in fields(found)}
        variants = tuple(replace(each, result=Result._of(each.result)) for each in found.variants)
        return replace(cls(**values), base=Result._of(found.base), variants=variants)

    @property
    def exit_status(self) -> int:
        """0 compared, whatever the verdicts; 3 something is unfinished; 4 a contradiction."""
        if self.contradicted:
            return CONTRADICTION
        return UNDECIDED if self.unfinished or self.base_status == "cut off" else DONE

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        from twin.report.json_form import to_dict

        return to_dict(self)

    def to_frame(self) -> DataFrame:
        """The table of the CSV file: a row for the base, and one for each variant."""
        from pandas import DataFrame

        from twin.report.comparison.table import records

        return DataFrame(records(self))

    def summary(self, *, width: int = 100, color: bool = False) -> str:
        """What the terminal shows."""
        from twin.report.comparison.terminal import summary

        return summary(self, width=width, color=color)

    def save(self, directory: File = "reports") -> Self:
        """Writes the report, the JSON and the tables. Returns the comparison with its `report`."""
        from twin.report.comparison.files import write_comparison

        return self._of(write_comparison(self, Path(directory)))

    def __repr__(self) -> str:
        from twin.report.comparison.findings import Findings
        from twin.report.wording import count

        variants, finding = count(len(self.variants), "variant"), Findings(self).finding()
        return f"<Comparison {self.name!r}, {variants}. {finding.title}>"

    def _repr_html_(self) -> str:
        from twin.report.comparison.page import render_for_notebook

        return render_for_notebook(self)
