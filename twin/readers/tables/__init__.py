"""Task tables: `cells` reads a file's rows, `columns` names their parts, `tasks` makes tasks."""

from pathlib import Path

from twin.model.scenario import Scenario
from twin.model.units import Unit
from twin.readers.numbers import Numbers
from twin.readers.tables.cells import read_cells
from twin.readers.tables.columns import find_columns, is_header
from twin.readers.tables.tasks import read_tasks

SUFFIXES = (".csv", ".tsv")


def read_table(path: Path, unit: Unit | None = None) -> Scenario:
    """`unit` is that of a scenario that names the table. Otherwise the header decides."""
    table = read_cells(path, is_header)
    columns = find_columns(table)
    numbers = Numbers(unit or columns.unit or "s")
    tasks, task_notes = read_tasks(table, columns, numbers)
    notes = (*table.notes, *columns.notes(table, numbers.unit), *task_notes, *numbers.notes)
    return Scenario(path.stem, tasks, numbers.unit, notes=notes, source=str(path))
