"""What `check_line` does for UPPAAL users: it exports the models, and has verifyta confirm them."""

from dataclasses import replace
from pathlib import Path

from twin.api.options import Engine, File
from twin.api.verification import model_errors, verifyta_command
from twin.automata.query_file import to_query_file
from twin.automata.xml_file import to_xml
from twin.check import uppaal
from twin.check.templates.station_model import SIGNATURE
from twin.model.budget import Budget
from twin.model.outcomes import CheckedLine
from twin.model.results import Result
from twin.model.units import Unit
from twin.report.disk import write_signed


class UppaalReview:
    def __init__(
        self, unit: Unit, budget: Budget, export: File | None, engine: Engine, verifyta: File | None
    ) -> None:
        self.unit, self.budget, self.export = unit, budget, export
        self.command = verifyta_command(engine, verifyta)
        self.notes: list[str] = []

    def review(self, line: CheckedLine) -> CheckedLine:
        if self.export is not None:
            self._export(line, Path(self.export))
        if self.command is None:
            return line
        with model_errors():
            checks = tuple(
                uppaal.confirm(station, check, self.unit, self.command, self.budget)
                for station, check in line.pairs
            )
        if not any(check.dispute for check in checks):
            self.notes.append("UPPAAL's verifyta confirms the answer for every station.")
        return replace(line, checks=checks)

    def annotate(self, result: Result) -> Result:
        return replace(result, notes=(*result.notes, *self.notes))

    def _export(self, line: CheckedLine, folder: Path) -> None:
        documents = []
        for station, check in line.pairs:
            network = uppaal.checked_network(station, check, self.unit)
            queries = f"// {SIGNATURE}\n\n{to_query_file(network.queries)}"
            documents.append((station.name, {".xml": to_xml(network).decode(), ".q": queries}))
            if not uppaal.fits_uppaal(station, check):
                self.notes.append(
                    f"The numbers in the model of {station.name} are too large for UPPAAL. "
                    "Round its times."
                )
        stems = write_signed(folder, documents, SIGNATURE)
        self.notes.append(f"UPPAAL models and queries are in {folder}: {', '.join(stems)}.")
