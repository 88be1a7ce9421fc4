"""What a user may tell the table reader, where it should not find out by itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class TableOptions:
    """`columns` gives a header or a column's letter for each role, such as "time".

    `header_row` counts from 1, and 0 means that there is none. `precedence` is a second file of
    pairs. With `free_order`, a table without precedence is not taken as a chain.
    """

    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    precedence: Path | None = None
    free_order: bool = False
