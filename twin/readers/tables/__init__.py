"""Task tables: `cells` reads a file's rows, `columns` names their parts, `tasks` makes tasks."""

from pathlib import Path

from twin.model.errors import InputError
from twin.model.table_options import TableOptions
from twin.model.units import Unit
from twin.readers.document import Document, Place
from twin.readers.numbers import Numbers, number_text
from twin.readers.tables.cells import read_cells
from twin.readers.tables.columns import find_columns, is_header
from twin.readers.tables.tasks import read_tasks


def read_table(path: Path, options: TableOptions, unit: Unit | None = None) -> Document:
    """`unit` is that of a scenario that names the table. Otherwise the header decides."""
    if options != TableOptions():
        raise InputError("Options for tables are not supported yet.", "Leave them out.", str(path))
    table = read_cells(path, is_header)
    columns = find_columns(table)
    numbers = Numbers(unit or columns.unit or "s")
    tasks, task_notes = read_tasks(table, columns, numbers)
    notes = (*table.notes, *columns.notes(table, numbers.unit), *task_notes, *numbers.notes)
    entries = [
        {"id": task.id, "name": task.name, "time": number_text(task.time), "after": [*task.after]}
        for task in tasks
    ]
    return Document(
        {"format": "1", "unit": numbers.unit, "tasks": entries},
        path,
        notes,
        {("tasks",): Place(str(path))},
    )
