"""A result, with the ways to look at it."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Any, Self

from twin.api.exit_status import CONTRADICTION, DONE, MISSED, UNDECIDED
from twin.api.options import File
from twin.model import results
from twin.model.errors import InputError

_EXIT_STATUS = {None: DONE, "meets": DONE, "misses": MISSED, "undecided": UNDECIDED}


class Result(results.Result):
    """What a command found. Its attributes are the keys of the JSON, with times in `unit`."""

    @classmethod
    def _of(cls, result: results.Result) -> Self:
        return cls(**{field.name: getattr(result, field.name) for field in fields(result)})

    @property
    def exit_status(self) -> int:
        """0 done, 1 target missed, 3 undecided, 4 the engines contradict each other."""
        if any(found.kind == "contradiction" for found in self.discrepancies or ()):
            return CONTRADICTION
        if any(problem.blocking for problem in self.problems or ()) and self.verdict is None:
            return MISSED
        return _EXIT_STATUS[self.verdict]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        from twin.report.json_form import to_dict

        return to_dict(self)

    def summary(self, *, width: int = 100, color: bool = False) -> str:
        """What the terminal shows."""
        from twin.report.terminal.summary import summary

        return summary(self, width=width, color=color)

    def save(self, directory: File = "reports") -> Self:
        """Writes the report, the JSON and the workbook. Returns the result with its `report`."""
        from twin.readers import to_xlsx
        from twin.report.files import write_report
        from twin.report.workbook import sheets

        result = self
        try:
            workbook = to_xlsx(sheets(result))
        except InputError as error:
            note = f"The workbook has no Assignment sheet. {error.cause}"
            result = replace(self, sheets=None, notes=(*self.notes, note))
            workbook = to_xlsx(sheets(result))
        return self._of(write_report(result, Path(directory), workbook))

    def __repr__(self) -> str:
        from twin.report.findings.headline import key_figures, verdict_title

        figures = "".join(f", {f.label.lower()}: {f.value}" for f in key_figures(self)[:3])
        return f"<Result {self.name!r}: {verdict_title(self).lower()}{figures}>"

    def _repr_html_(self) -> str:
        from twin.report.page import render_for_notebook

        return render_for_notebook(self)
