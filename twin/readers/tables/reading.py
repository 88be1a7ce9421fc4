"""The steps from a file's sheets to a document."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from twin.model.table_options import TableOptions
from twin.model.units import Unit
from twin.readers.document import Document, Place
from twin.readers.faults import FaultError, listing, located, quote
from twin.readers.integrity import check_task_count
from twin.readers.scenario.validation import unit_of
from twin.readers.sheets import Row, Sheet, read_sheets
from twin.readers.tables import notes, parts
from twin.readers.tables.blocks import split_blocks
from twin.readers.tables.columns.roles import find_columns, task_labels
from twin.readers.tables.columns.times import TIME_ROLES, product_share
from twin.readers.tables.draft import Draft
from twin.readers.tables.grids import fold_grids
from twin.readers.tables.layout import find_table
from twin.readers.tables.notation.headers import read_header
from twin.readers.tables.notation.references import References
from twin.readers.tables.pairs import Arc, read_arcs
from twin.readers.tables.proposal import add_stations, station_names, stations_below
from twin.readers.tables.rows import sort_rows, typical_rows
from twin.readers.tables.sources import precedence_sheets, task_sheet
from twin.readers.tables.spills import rejoin_lists
from twin.readers.tables.tasks import TaskRows
from twin.readers.tables.timing import Timing

_ROW_ORDER = "there is no precedence, so each task follows the row above (--free-order lifts that)"


def read_table(path: Path, options: TableOptions, unit: Unit | None = None) -> Document:
    """`unit` is that of a scenario that names the table. Otherwise the table decides."""
    sheets = read_sheets(path)
    main = task_sheet(sheets, options, str(path))
    others = [sheet for sheet in sheets if sheet is not main and sheet.rows]
    return _Reading(main, others, options).document(path, unit)


class _Reading:
    """`_assumed` collects clauses for the notes. `_others` loses each sheet that is read."""

    def __init__(self, sheet: Sheet, others: list[Sheet], options: TableOptions) -> None:
        self._sheet, self._others, self._options = sheet, others, options
        self._draft, self._assumed = Draft(), list[str]()
        self._parts = self._find_parts()
        parts.add_settings(self._draft, self._records("settings"))
        parts.add_products(self._draft, self._records("products"))
        self._find_tasks()

    def document(self, path: Path, outer: Unit | None) -> Document:
        draft, columns = self._draft, self._columns
        timing = self._timing(outer)
        records = {kind: self._records(kind, timing.unit) for kind in self._parts}
        parts.add_equipment(draft, records)
        ids, names = task_labels(columns)
        references = References(ids, names)
        lists = "successors" if columns["successors"] > columns["predecessors"] else "predecessors"
        columns.roles[lists] = columns[lists] + rejoin_lists(columns.table, columns, references)
        listed = [entry["name"] for entry in draft.data.get("stations", ())]
        stations, continued = station_names(columns, listed)
        if self._headings and "station" not in columns.roles:
            stations = stations_below(self._headings, columns.table.rows)
            self._assumed.append("a row that names a station heads that station's tasks")
        tasks, operations = TaskRows(columns, ids, names), records.get("operations", [])
        tasks.add_tasks(draft, timing, stations, {record["task"] for record, _ in operations})
        tasks.add_arcs(draft, self._arcs(tasks, references))
        parts.add_operations(draft, operations, tasks.index)
        self._add_products(timing)
        self._assumed += ["a blank station continues the one above"] * continued
        self._assumed += filter(None, [add_stations(draft, columns, ids, stations)])
        self._assumed += notes.frequencies(columns)
        if not columns["id"] and ids != names:
            self._assumed.append("tasks are numbered from 1, as the table has no ids")
        places = {(): self._sheet.place(), ("tasks",): self._sheet.place(), **draft.places}
        data = {"format": "1", **draft.data, "unit": timing.unit}
        said = self._notes(timing, references)
        return Document(_in_order(data), path, said, places, _ROW_ORDER in self._assumed)

    def _find_parts(self) -> dict[str, parts.Part]:
        found: dict[str, parts.Part] = {}
        for part in filter(None, map(parts.find_part, list(self._others))):
            if found.setdefault(part.kind, part) is part:
                self._use(part.sheet)
                self._draft.unused += part.unused
        return found

    def _records(self, kind: str, unit: Unit = "s") -> list[parts.Record]:
        return list(self._parts[kind].records(unit)) if kind in self._parts else []

    def _use(self, sheet: Sheet) -> None:
        self._others = [other for other in self._others if other is not sheet]
        own = sheet.file == self._sheet.file
        self._draft.sheets.append(quote(sheet.name or "") if own else Path(sheet.file).name)

    def _find_tasks(self) -> None:
        table = find_table(self._sheet, self._options.header_row)
        place = self._sheet.place(table.header_row)
        with located(*place):
            check_task_count(len(table.rows))
        exact, below = "format" in self._draft.data, list[Row]()
        self._blocks: list[Sheet] = []
        if not exact:
            table, self._blocks, below = split_blocks(table)
        if not exact and not {*TIME_ROLES, "station"} & {*map(str.casefold, self._options.columns)}:
            table = fold_grids(table)
        products = list(self._draft.data.get("products", ()))
        self._columns = find_columns(
            table if exact else typical_rows(table), self._options.columns, products
        )
        rows, self._skipped, self._headings = sort_rows(table, self._columns, exact)
        self._below = below
        with located(*place):
            check_task_count(len(rows))
        self._columns.table = replace(table, rows=tuple(rows))

    def _timing(self, outer: Unit | None) -> Timing:
        """Bare times on the other sheets are in the workbook's unit, which must then stay."""
        draft = self._draft
        try:
            own = unit_of(draft.data) if "unit" in draft.data else None
        except FaultError as fault:
            raise fault.at(*draft.places[fault.path[:1]]) from None
        if outer and own and own != outer:
            cause = f"The workbook is in {own}, and the scenario that names it in {outer}."
            raise draft.places[("unit",)].error(cause, "Give both the same unit.")
        products = list(draft.data.get("products", ()))
        return Timing(self._columns, self._options.unit, outer or own, products, self._skipped)

    def _arcs(self, tasks: TaskRows, references: References) -> list[Arc]:
        options, columns = self._options, self._columns
        in_columns = bool(columns["predecessors"] or columns["successors"])
        arcs = tasks.arcs(references)
        for block in self._blocks:
            arcs += read_arcs(block, references)
            self._draft.sheets.append(f"the precedence headed in row {block.rows[0].number}")
        needed = not arcs and not options.free_order
        sheets = precedence_sheets(self._others, options.precedence, references, needed)
        for sheet in sheets:
            self._use(sheet)
            arcs += read_arcs(sheet, references)
        if arcs and options.free_order:
            cause = "The table states its precedence, so --free-order cannot apply."
            raise self._sheet.place().error(cause, "Leave it out.")
        if arcs:
            return arcs
        if in_columns or sheets or options.free_order:
            self._assumed.append("no task has a predecessor, so they may run in any order")
            return []
        self._assumed.append(_ROW_ORDER)
        return [Arc(*pair, self._sheet.place()) for pair in pairwise(tasks.index)]

    def _add_products(self, timing: Timing) -> None:
        draft, columns = self._draft, self._columns
        in_rows = [
            text for each in columns["product"] for text in columns.table.texts(each) if text
        ]
        names = list(timing.products.values()) or list(dict.fromkeys(in_rows))
        place = self._sheet.place(columns.table.header_row)
        if len(set(names)) < len(names):
            raise place.error(f"Two products have one name: {listing(names)}.", "Rename one.")
        if not names or "products" in draft.data:
            return
        shares, place = self._shares(timing) or ([], place)
        draft.put(("products",), dict(zip(names, shares, strict=True)) if shares else names, place)
        if not shares:
            self._assumed.append("the products have equal shares (--mix changes that)")

    def _shares(self, timing: Timing) -> tuple[list[str], Place] | None:
        """From a row of demands, or from headers like "A (60 %)"."""
        table, columns = self._columns.table, list(timing.products)
        for row in filter(_is_demand, self._skipped if columns else ()):
            self._skipped.remove(row)
            with located(*self._sheet.place(row)):
                cells = [row.text(column).rstrip(" %") for column in columns]
                return list(map(timing.durations.number, cells)), self._sheet.place(row)
        shares = list(filter(None, (product_share(table.headers[e].text) for e in columns)))
        whole = shares and len(shares) == len(columns)
        return (shares, self._sheet.place(table.header_row)) if whole else None

    def _notes(self, timing: Timing, references: References) -> tuple[str, ...]:
        draft, columns = self._draft, self._columns
        names = [sheet.name or "" for sheet in self._others]
        sheets = [f"sheet{'s' * (len(names) > 1)} {listing(names)}"] if names else []
        return (
            notes.taken(columns, draft.sheets),
            "; ".join([timing.note, *self._assumed, *notes.repairs(references)]) + ".",
            *notes.unused(
                columns,
                [*columns.table.titles, *self._skipped, *self._below],
                draft.unused + sheets,
            ),
            *self._sheet.notes,
        )


def _is_demand(row: Row) -> bool:
    return any("demand" in read_header(cell).kinds for cell in row.cells if isinstance(cell, str))


def _in_order(data: dict[str, object]) -> dict[str, object]:
    """As a scenario file would have them."""
    return {key: data[key] for key in ("format", "name", "unit") if key in data} | data
