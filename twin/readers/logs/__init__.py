"""A plant's log as visits of parts to stations.

`layout` finds the columns, `selection` the rows of this line, `stamps` their times, and `visits`
joins them. The `ledger` accounts for every row that is left out.
"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from twin.model.budget import Budget
from twin.model.errors import LimitError
from twin.model.logs import LogOptions, PlantLog
from twin.model.units import SECONDS, Unit
from twin.readers.faults import FaultError, located, quote
from twin.readers.logs.layout import PAIRS, Layout, find_layout
from twin.readers.logs.ledger import Ledger
from twin.readers.logs.selection import Record, StationNames, select
from twin.readers.logs.stamps import Stamps
from twin.readers.logs.visits import Visits, from_events, from_rows
from twin.readers.sheets import read_sheets

__all__ = ["read_log"]

_MANY_FAULTS = 0.2
_STEPS = (60, 36, 6, 3.6, 1, 0.6, 0.36, 0.1, 0.06, 0.036, 0.01, 0.006)
"""In seconds: round parts of a second, a minute and an hour."""
_FINEST_STEP = 0.001
_ROWS_BETWEEN_LOOKS = 10_000
_NO_LIMIT = Budget()


def read_log(
    path: Path, stations: Sequence[str], unit: Unit, options: LogOptions, budget: Budget = _NO_LIMIT
) -> PlantLog:
    """`stations` are the line's names, and `unit` is the scenario's."""
    with located(str(path)):
        layout, ledger = find_layout(read_sheets(path), options), Ledger()
        names = StationNames(stations, options.stations)
        records = list(_in_time(select(layout, names, options, ledger), budget))
        names.require_a_match()
        if not records:
            raise _nothing_left(ledger)
        texts = dict.fromkeys(text for record in records for text in record.times if text)
        stamps = Stamps(texts, options, layout.unit, unit)
        if "event" in layout.form:
            kind, visits = from_events(records, options.events, stamps, ledger)
        else:
            kind = next(kind for kind, pair in PAIRS.items() if pair == layout.form)
            visits = from_rows(records, stamps, ledger)
        if not visits:
            raise _nothing_left(ledger)
        _require_durations(visits)
    origin = min(visit.start for own in visits.values() for visit in own)
    seconds = float(SECONDS[unit])
    return PlantLog(
        file=str(path),
        kind=kind,
        visits={
            name: tuple(
                each._replace(
                    start=(each.start - origin) / seconds, end=(each.end - origin) / seconds
                )
                for each in sorted(visits.get(name, ()), key=lambda each: (each.end, each.start))
            )
            for name in stations
        },
        resolution=min(_resolution(visits, origin), stamps.coarsest) / seconds,
        rows=len(layout.rows),
        dropped=ledger.dropped,
        damaged=frozenset(ledger.damaged),
        unknown_stations=names.unknown,
        notes=(*names.notes(list(visits)), *stamps.notes, *layout.sheet.notes),
        warning=_warning(layout, ledger, visits),
    )


def _in_time(records: Iterable[Record], budget: Budget) -> Iterator[Record]:
    for count, record in enumerate(records, 1):
        if count % _ROWS_BETWEEN_LOOKS == 0:
            if budget.spent:
                raise LimitError("The time limit came before the log was read. Allow more time.")
            budget.progress(f"Reading the log: row {record.row:,}")
        yield record


def _resolution(visits: Visits, origin: float) -> float:
    times = np.array([(each.start, each.end) for own in visits.values() for each in own]) - origin
    fitting = (
        s for s in _STEPS if np.abs(times - s * np.round(times / s)).max() < _FINEST_STEP / 10
    )
    return next(fitting, _FINEST_STEP)


def _require_durations(visits: Visits) -> None:
    if all(each.start == each.end for own in visits.values() for each in own):
        raise FaultError(
            "Every visit ends at the time at which it starts.",
            "Name the two columns with the times of day, as in --log-column end=HEADER.",
        )


def _warning(layout: Layout, ledger: Ledger, visits: Visits) -> str | None:
    used = sum(map(len, visits.values())) * (2 if "event" in layout.form else 1)
    if ledger.faults <= _MANY_FAULTS * (used + ledger.faults):
        return None
    return (
        f"Treat the result with care: {ledger.faults:,} rows at the line's stations are faulty or "
        f"do not pair up, and {used:,} were used. If "
        f"{quote(layout.header.text(layout.columns['part']))} does not tell single parts apart, "
        "choose the column with --log-column part=HEADER, or the rows with --only HEADER=PATTERN."
    )


def _nothing_left(ledger: Ledger) -> FaultError:
    if not ledger.dropped:
        return FaultError("The log has no rows below its header.", "Export it again.")
    commonest = ledger.dropped[0]
    return FaultError(
        f"No row can be used. In {commonest.count:,}, such as row {commonest.examples[0]}, "
        f"{commonest.reason}.",
        "Check the columns and options. Times are numbers, or stamps such as 2025-03-17 06:30:15.",
    )
