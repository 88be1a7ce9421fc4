"""A task table, or a workbook with a whole scenario, as a `Document`.

`sources` picks the sheets, `layout` finds the table on one, `blocks` and `grids` make it a plain
list, `columns` and `rows` tell its parts apart, `tasks` reads them, and `parts` reads the other
sheets. `notation` understands single cells, and `export` goes the other way.
"""

from twin.readers.tables.export import to_sheets
from twin.readers.tables.reading import read_table

__all__ = ["read_table", "to_sheets"]
