"""Which sheet holds the tasks, and which the precedence."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from twin.model.errors import InputError
from twin.model.table_options import TableOptions
from twin.readers import vocabulary
from twin.readers.faults import listing, quote, suggest
from twin.readers.sheets import Sheet, read_sheets
from twin.readers.tables.columns.roles import find_columns
from twin.readers.tables.layout import find_table
from twin.readers.tables.notation.headers import TIMES, read_header
from twin.readers.tables.notation.references import References
from twin.readers.tables.pairs import holds_pairs, is_named_precedence, says_precedence, sides
from twin.readers.tables.parts import find_part
from twin.readers.tables.rows import typical_rows


def task_sheet(sheets: Sequence[Sheet], options: TableOptions, file: str) -> Sheet:
    if options.sheet is not None:
        return _named(sheets, options.sheet, file)
    filled = [sheet for sheet in sheets if sheet.rows]
    shown = [sheet for sheet in filled if not sheet.hidden] or filled
    if not shown:
        raise InputError("The table is empty.", "Check that it was saved.", file)
    if len(shown) == 1:
        return shown[0]
    ranks = [_rank(sheet, options) for sheet in shown]
    best = [sheet for sheet, rank in zip(shown, ranks, strict=True) if rank == max(ranks)]
    if len(best) > 1:
        names = listing([sheet.name or "" for sheet in best])
        raise InputError(
            f"Several sheets could hold the tasks: {names}.", "Give --sheet NAME.", file
        )
    return best[0]


def _named(sheets: Sequence[Sheet], name: str, file: str) -> Sheet:
    names = {sheet.name: sheet for sheet in sheets if sheet.name}
    if not names:
        raise InputError(
            "A text file has no sheets, so --sheet cannot apply.", "Leave it out.", file
        )
    for known, sheet in names.items():
        if known.strip().casefold() == name.strip().casefold():
            return sheet
    raise InputError(f"There is no sheet {quote(name)}.", suggest(name, names), file)


def _rank(sheet: Sheet, options: TableOptions) -> int:
    """3 with a name that says so, 2 with a header for times or with precedence, 1 with columns
    that would do, and -1 where it holds something else."""
    with suppress(InputError):
        table = typical_rows(find_table(sheet, options.header_row))
        timed = any(header.role in TIMES for header in table.headers)
        if vocabulary.meaning("sheets", sheet.name or "") == "tasks" and table.rows:
            return 3 if timed or read_header(sheet.name or "").role in TIMES else 1
        if part := find_part(sheet):
            return 1 if part.kind == "operations" else -1
        if is_named_precedence(sheet) and not timed:
            return -1
        if timed and any(
            header.role in ("id", "number", "task", "name") for header in table.headers
        ):
            return 2
        columns = find_columns(table, options.columns, ())
        return 2 if columns["predecessors"] or columns["successors"] else 1
    return 0


def precedence_sheets(
    others: Sequence[Sheet], given: Path | None, references: References, needed: bool
) -> list[Sheet]:
    """`given` is a file, or one of the other sheets. Without a name for it, a sheet of pairs
    counts only if the tasks have no precedence of their own, so that one is `needed`."""
    if given is not None:
        named = [
            sheet for sheet in others if (sheet.name or "").casefold() == str(given).casefold()
        ]
        return named or _from_file(given, references)
    stated = [sheet for sheet in others if says_precedence(sheet) and not sheet.hidden]
    if stated or not needed:
        return stated
    pairs = [sheet for sheet in others if holds_pairs(sheet, references)]
    if len(pairs) == 1 and (_is_unnamed(pairs[0]) or sides(pairs[0].rows[0])):
        return pairs
    if pairs:
        raise (
            pairs[0]
            .place()
            .error(
                "This sheet lists pairs of tasks, which may or may not be their precedence.",
                f"If they are, give --precedence {quote(pairs[0].name or '')}; else --free-order.",
            )
        )
    return []


def _is_unnamed(sheet: Sheet) -> bool:
    return vocabulary.meaning("sheets", (sheet.name or "").rstrip("0123456789")) == "unnamed"


def _from_file(path: Path, references: References) -> list[Sheet]:
    sheets = [sheet for sheet in read_sheets(path) if sheet.rows]
    if len(sheets) > 1:
        stated = [sheet for sheet in sheets if says_precedence(sheet)]
        sheets = stated or [sheet for sheet in sheets if holds_pairs(sheet, references)]
    if len(sheets) != 1:
        cause = "It is unclear which sheet holds the precedence."
        raise InputError(cause, "Name exactly one 'precedence'.", str(path))
    return sheets
