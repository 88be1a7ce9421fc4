"""The roles that columns have been given so far, beginning with those that the user names."""

import re
from collections.abc import Iterable, Mapping, Sequence

from twin.model.errors import InputError
from twin.readers import vocabulary
from twin.readers.faults import quote, suggest
from twin.readers.sheets import column_index
from twin.readers.tables.layout import Table

_SINGLE = ("id", "name", "time", "sd", "min", "max", "unit", "product", "station", "copies")
_SEVERAL = ("predecessors", "successors", "readings", "products", "tools", "attributes")
ROLES = (*_SINGLE, "category", *_SEVERAL)


class Columns:
    """A role that the user has named, even as none, is settled."""

    def __init__(self, table: Table, given: Mapping[str, str]) -> None:
        self.table = table
        self.roles = {role.casefold(): self._named(role, text) for role, text in given.items()}
        self.given = frozenset(self.roles)
        self.by_content: set[str] = set()
        self.unit_hint: str | None = None

    def __getitem__(self, role: str) -> list[int]:
        return self.roles.get(role, [])

    def one(self, role: str) -> int | None:
        return next(iter(self[role]), None)

    def take(self, role: str, columns: Iterable[int], by_content: bool = False) -> None:
        if role not in self.roles and (taken := list(columns)):
            self.roles[role] = taken
            self.by_content |= {role} if by_content else set()

    def take_only(self, role: str, columns: Sequence[int], by_content: bool = False) -> None:
        if role not in self.roles and len({tuple(self.table.texts(each)) for each in columns}) > 1:
            raise self.rivalry(role, columns)
        self.take(role, columns[:1], by_content)

    def rivalry(self, role: str, columns: Sequence[int], more: str = "") -> InputError:
        return self.table.error(
            f"Several columns could be the {role}: {self.table.labels(columns)}.",
            f"Choose one with --column {role}=HEADER, or by its letter{more}.",
        )

    @property
    def free(self) -> list[int]:
        taken = {column for columns in self.roles.values() for column in columns}
        return [column for column in range(len(self.table.headers)) if column not in taken]

    @property
    def unused(self) -> list[int]:
        return [column for column in self.free if column in self.table.filled]

    @property
    def unknown(self) -> list[int]:
        """The unused ones whose header does not settle what they hold."""
        headers = self.table.headers
        return [
            column
            for column in self.unused
            if not headers[column].is_known and not headers[column].kinds & {"other", "summary"}
        ]

    def headed(self, *roles: str, exactly: bool = True) -> list[int]:
        headers = self.table.headers
        found = [column for column in self.free if headers[column].role in roles]
        return [column for column in found if headers[column].is_known or not exactly]

    def _named(self, role: str, text: str) -> list[int]:
        if role.casefold() not in ROLES:
            cause = f"--column has no role {quote(role)}."
            raise self.table.sheet.place().error(cause, suggest(role, ROLES))
        if text in ("", "-"):
            return []
        if (column := self._find(text)) is not None:
            return [column]
        parts = re.split(r"\s*,\s*", text) if role.casefold() in _SEVERAL else [text]
        spans = [part.split(":", 1) if role.casefold() in _SEVERAL else [part] for part in parts]
        ends = [[self._require(end) for end in span] for span in spans]
        return [column for span in ends for column in range(min(span), max(span) + 1)]

    def _find(self, text: str) -> int | None:
        texts = [header.text for header in self.table.headers]
        for same in (str, vocabulary.squeeze):
            found = [i for i, each in enumerate(texts) if same(each) and same(each) == same(text)]
            if len(found) > 1:
                cause = f"Several columns are headed {quote(text)}."
                raise self.table.error(cause, "Give --column the letter of one.")
            if found:
                return found[0]
        if re.fullmatch("[A-Za-z]{1,2}", text) and column_index(text.upper()) < len(texts):
            return column_index(text.upper())
        return None

    def _require(self, text: str) -> int:
        if (column := self._find(text)) is None:
            texts = [header.text for header in self.table.headers if header.text]
            remedy = suggest(text, texts) if texts else "Give its letter."
            raise self.table.error(f"There is no column {quote(text)}.", remedy)
        return column
