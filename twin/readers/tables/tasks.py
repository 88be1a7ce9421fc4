"""A table's rows as the entries under `tasks`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from twin.readers import vocabulary
from twin.readers.faults import FaultError, quote
from twin.readers.sheets import Row, is_error
from twin.readers.tables.columns.choices import Columns
from twin.readers.tables.columns.roles import attribute_name
from twin.readers.tables.draft import Draft
from twin.readers.tables.notation.headers import LINKS
from twin.readers.tables.notation.nested import exact_list
from twin.readers.tables.notation.references import References, is_none, split_list
from twin.readers.tables.pairs import Arc
from twin.readers.tables.timing import Timing


class TaskRows:
    """A task has one row, or one for each of its stations or products."""

    def __init__(self, columns: Columns, ids: Sequence[str], names: Sequence[str]) -> None:
        self._columns, self._table = columns, columns.table
        self._rows = list(zip(self._table.rows, ids, names, strict=True))
        self.index: dict[str, int] = {}

    def add_tasks(
        self, draft: Draft, timing: Timing, stations: Sequence[str], untimed: Collection[str]
    ) -> None:
        """The `untimed` tasks have operations, and need no time of their own."""
        seen: dict[str, dict[str, Row]] = {}
        for (row, id, name), station in zip(self._rows, stations, strict=True):
            entry = self._entry(row, id, name, timing, id in untimed)
            if id in seen:
                self._join(draft.data["tasks"][self.index[id]], entry, row, station, seen[id])
            else:
                self.index[id] = len(self.index)
                draft.append(("tasks",), entry, self._table.sheet.place(row))
            seen.setdefault(id, {}).setdefault(station, row)

    def arcs(self, references: References) -> list[Arc]:
        """Beside predecessors, a column like "Followers" may only count them."""
        before, behind = (list(self._arcs(role, references)) for role in LINKS)
        shared = {arc[:2] for arc in before} & {arc[:2] for arc in behind}
        if 2 * len(shared) < min(len(before), len(behind)) and not self._columns.given & {*LINKS}:
            columns = self._table.labels([self._columns[role][0] for role in LINKS])
            raise self._table.error(
                f"The columns {columns} disagree about most of the precedence.",
                "Leave one out with --column successors=-, or confirm it with its header.",
            )
        return before + behind

    def _arcs(self, role: str, references: References) -> Iterator[Arc]:
        for row, id, _ in self._rows:
            for column in self._columns[role]:
                with self._blaming(role, id, row):
                    cell = row.cells[column]
                    merged = self._table.sheet.merged_text(row, column) if cell == "" else cell
                    others = references.read(merged, id)
                for other in others:
                    ends = (other, id) if role == "predecessors" else (id, other)
                    yield Arc(*ends, self._table.sheet.place(row))

    def add_arcs(self, draft: Draft, arcs: Sequence[Arc]) -> None:
        for (before, later), place in {arc[:2]: arc.place for arc in arcs}.items():
            draft.append(("tasks", self.index[later], "after"), before, place)

    def _entry(self, row: Row, id: str, name: str, timing: Timing, untimed: bool) -> dict[str, Any]:
        if not id or is_error(id):
            task = f"Task {quote(name)}" if name else "The row"
            raise self._table.error(f"{task} has no id.", "Fill it in, or delete the row.", row)
        label = id if self._columns["id"] else name or id
        with self._blaming("time", label, row):
            time = timing.entry(row)
            if not time and not untimed:
                raise FaultError("It is missing.", "Fill it in, or delete the row.")
        for product in map(row.text, self._columns["product"]):
            time = {"times": {product: time["time"]}} if product and "time" in time else time
        named = {"name": name} if name and (name != id or self._columns["id"]) else {}
        for word in map(row.text, self._columns["category"]):
            if not is_none(word) and not vocabulary.meaning("categories", word):
                cause = f"Task {quote(label)} has the unknown category {quote(word)}."
                remedy = "Write VA, NVA or waste, or leave the column out: --column category=-"
                raise self._table.error(cause, remedy, row)
        with self._blaming("attributes", label, row):
            return {"id": id, **named, **time, **self._details(row, timing)}

    def _details(self, row: Row, timing: Timing) -> dict[str, Any]:
        def stated(role: str) -> dict[int, str]:
            texts = {column: row.text(column) for column in self._columns[role]}
            return {
                column: text
                for column, text in texts.items()
                if text == "0" or exact_list(text) or not is_none(text)
            }

        headers = self._table.headers
        details = {
            "category": next(iter(stated("category").values()), None),
            "products": listed(*stated("applies").values()),
            "tools": listed(*stated("tools").values()),
            "attributes": {
                attribute_name(headers[column].text) or headers[column].text: (
                    timing.durations.number(row.cells[column])
                )
                for column in stated("attributes")
            },
        }
        return {key: value for key, value in details.items() if value}

    def _join(
        self,
        task: dict[str, Any],
        again: dict[str, Any],
        row: Row,
        station: str,
        earlier: Mapping[str, Row],
    ) -> None:
        times, more = task.get("times", {}), again.get("times", {})
        if self._columns["product"] and times and more and not times.keys() & more.keys():
            times.update(more)
        elif again != task or not station or "" in earlier or station in earlier:
            first = next(iter(earlier.values()))
            raise self._table.error(
                f"The id {quote(task['id'])} appears twice, first in row {first.number}.",
                "Give each task an id of its own, or name another column with --column id=HEADER.",
                row,
            )

    @contextmanager
    def _blaming(self, what: str, task: str, row: Row) -> Iterator[None]:
        try:
            yield
        except FaultError as fault:
            cause = f"{what.capitalize()} of task {quote(task)}: {fault.cause}"
            raise self._table.error(cause, fault.remedy, row) from None


def listed(*texts: str) -> list[str]:
    return [item for text in texts for item in exact_list(text) or split_list(text)]
