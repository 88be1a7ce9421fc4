"""An account of the rows that are left out."""

from collections import defaultdict

from twin.model.logs import Dropped

_EXAMPLES = 5


class Ledger:
    """`faults` counts the rows at the line's stations that cost a visit, or put one in doubt."""

    def __init__(self) -> None:
        self._rows: dict[str, list[int]] = defaultdict(list)
        self.damaged: set[str] = set()
        self.faults = 0

    def skip(self, row: int, reason: str) -> None:
        """For a row that the line can do without."""
        self._rows[reason].append(row)

    def doubt(self, row: int, reason: str) -> None:
        self.skip(row, reason)
        self.faults += 1

    def lose(self, row: int, reason: str, station: str) -> None:
        self.doubt(row, reason)
        self.damaged.add(station)

    @property
    def dropped(self) -> tuple[Dropped, ...]:
        """The commonest reason first."""
        return tuple(
            Dropped(reason, len(rows), tuple(sorted(rows)[:_EXAMPLES]))
            for reason, rows in sorted(self._rows.items(), key=lambda item: -len(item[1]))
        )
