"""Which sheet holds the log, where its header is, and what each column means."""

from collections.abc import Sequence
from dataclasses import dataclass

from twin.model.logs import LogKind, LogOptions
from twin.readers import limits
from twin.readers.faults import FaultError, listing, quote, require_known, suggest
from twin.readers.logs.stamps import UNIT_SECONDS
from twin.readers.logs.words import meaning, spellings
from twin.readers.sheets import Row, Sheet, column_letter
from twin.readers.vocabulary import fold, squeeze

ROLES = ("part", "station", "start", "end", "entry", "exit", "event", "time", "date")
PAIRS: dict[LogKind, tuple[str, str]] = {"processing": ("start", "end"), "stays": ("entry", "exit")}
_FORMS = (*PAIRS.values(), ("event", "time"))


@dataclass(frozen=True)
class Layout:
    """`columns` gives a column by role. `form` is the pair of roles that holds the times."""

    sheet: Sheet
    header: Row
    columns: dict[str, int]
    form: tuple[str, str]

    @property
    def rows(self) -> list[Row]:
        return [row for row in self.sheet.rows if row.number > self.header.number]

    @property
    def missing(self) -> list[str]:
        return [role for role in ("part", "station", *self.form) if role not in self.columns]

    @property
    def time_columns(self) -> list[int]:
        return [self.columns[role] for role in self.form if role != "event"]

    @property
    def unit(self) -> str | None:
        """That which the headers of the times state, as in "start (min)"."""
        units = {_header_unit(self.header.text(column)) for column in self.time_columns} - {None}
        if len({UNIT_SECONDS[unit] for unit in units if unit}) > 1:
            raise FaultError("The columns of times have different units.", "Convert one of them.")
        return next(iter(units), None)

    def date_column(self, time_column: int) -> int | None:
        """The time's own, such as "End date" beside "End time", or else the row's."""
        word = _role_word(self.header.text(time_column))
        own = (
            column
            for column in range(len(self.header.cells))
            if word and column != time_column and _is_date_of(word, self.header.text(column))
        )
        return next(own, self.columns.get("date"))

    def column(self, name: str) -> int:
        column = _named(self.header, name)
        if column is None:
            remedy = suggest(name, _headers(self.header))
            raise FaultError(f"The log has no column {quote(name)}.", remedy)
        return column


def find_layout(sheets: Sequence[Sheet], options: LogOptions) -> Layout:
    for role in options.columns:
        require_known("role of a log's column", role, ROLES)
    if options.sheet is not None:
        require_known("sheet", options.sheet, [sheet.name for sheet in sheets if sheet.name])
        sheets = [sheet for sheet in sheets if sheet.name == options.sheet]
    layouts = [
        min((_layout(sheet, row, options) for row in sheet.rows[: limits.TITLE_ROWS]), key=_lack)
        for sheet in sheets
        if sheet.rows
    ]
    if not layouts:
        raise FaultError("The log is empty.", "Check that it was saved.")
    if len(complete := [each.sheet.name or "" for each in layouts if not each.missing]) > 1:
        raise FaultError(f"The sheets {listing(complete)} all hold a log.", "Give --log-sheet.")
    layout = min(layouts, key=_lack)
    for name in options.columns.values():
        layout.column(name)
    if layout.missing:
        raise layout.sheet.place(layout.header).error(
            f"No column was recognised as {' or '.join(layout.missing)} "
            f"among {listing(_headers(layout.header))}.",
            f"Name it, as in --log-column {layout.missing[0]}=HEADER. A log has part and station, "
            "with start and end, entry and exit, or event and time.",
        )
    return layout


def _lack(layout: Layout) -> int:
    return len(layout.missing)


def _layout(sheet: Sheet, header: Row, options: LogOptions) -> Layout:
    named = {role: _named(header, name) for role, name in options.columns.items()}
    given = {role: column for role, column in named.items() if column is not None}
    columns = dict(given)
    known = spellings("columns")
    rank = list(known).index
    ranked = sorted(
        (_is_date_of(word, header.text(column)), rank(word), column, known[word])
        for column in range(len(header.cells))
        if (word := _role_word(header.text(column)))
    )
    for *_, column, role in ranked:
        if column not in given.values():
            columns.setdefault(role, column)
    if "time" not in columns and "date" in columns and "event" in columns:
        columns["time"] = columns["date"]
    form = max(_FORMS, key=lambda pair: [len(of.keys() & pair) for of in (given, columns)])
    return Layout(sheet, header, columns, form)


def _role_word(header: str) -> str | None:
    """The listed spelling that a header has, by itself or beside a unit and words like "time"."""
    words = fold(header).split()
    if _header_unit(header):
        words.pop()
    bare = [word for word in words if not meaning("fillers", word)]
    found = (squeeze(header), "".join(words), "".join(bare))
    return next((word for word in found if word in spellings("columns")), None)


def _is_date_of(word: str, header: str) -> bool:
    words = fold(header).split()
    others = [each for each in words if meaning("columns", each) != "date"]
    return len(others) < len(words) and "".join(others) == word


def _header_unit(header: str) -> str | None:
    words = fold(header).split()
    return words[-1] if len(words) > 1 and words[-1] in UNIT_SECONDS else None


def _named(header: Row, name: str) -> int | None:
    """By its header, or else by its letter."""
    columns = range(len(header.cells))
    matches = (
        *(column for column in columns if header.text(column) == name),
        *(column for column in columns if squeeze(header.text(column)) == (squeeze(name) or name)),
        *(column for column in columns if column_letter(column) == name),
    )
    return next(iter(matches), None)


def _headers(header: Row) -> list[str]:
    return [text for column in range(len(header.cells)) if (text := header.text(column))]
