"""What the user is told about a table: what was taken, what was assumed, and what was not used."""

from collections.abc import Sequence

from twin.readers.faults import quote
from twin.readers.sheets import Row
from twin.readers.tables.columns.choices import Columns
from twin.readers.tables.notation.references import References

_SAID = {
    "sd": "standard deviation",
    "products": "times by product",
    "min": "least time",
    "max": "greatest time",
    "applies": "products",
}
_MOST_ROWS = 8


def taken(columns: Columns, sheets: Sequence[str]) -> str:
    table = columns.table
    roles = sorted((found, role) for role, found in columns.roles.items() if found)
    parts = [_role(columns, role, found) for found, role in roles]
    more = f"; also {', '.join(sheets)}" if sheets else ""
    return f"Read from {table.source}: {', '.join(parts)}{more}."


def _role(columns: Columns, role: str, found: Sequence[int]) -> str:
    labels = columns.table.labels(found, most=4)
    if labels.casefold() == quote(role):
        return labels
    return f"{labels} as {_SAID.get(role, role)}" + " (by content)" * (role in columns.by_content)


def unused(columns: Columns, rows: Sequence[Row], others: Sequence[str]) -> list[str]:
    parts = [columns.table.labels(columns.unused)] if columns.unused else []
    if rows:
        numbers = ", ".join(str(row.number) for row in rows[:_MOST_ROWS])
        more = len(rows) - _MOST_ROWS
        parts.append(f"row{'s' * (len(rows) > 1)} {numbers}" + f" and {more} more" * (more > 0))
    return [f"Left unused: {'; '.join([*parts, *others])}."] if parts or others else []


def frequencies(columns: Columns) -> list[str]:
    table = columns.table
    found = [each for each in columns.unused if "frequency" in table.headers[each].hints]
    varied = [each for each in found if set(table.texts(each)) - {"", "1"}]
    is_included = any(table.headers[each].role in ("total", "standard") for each in columns["time"])
    return [] if is_included else [f"times are not multiplied by {table.label(e)}" for e in varied]


def repairs(references: References) -> list[str]:
    if not references.repaired:
        return []
    number, ids = references.repaired[0]
    more = len(references.repaired) - 1
    said = f"a spreadsheet made the list {','.join(ids)} the number {number}, which was undone"
    return [said + f" ({more} more likewise)" * (more > 0)]
