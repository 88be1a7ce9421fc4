"""Rows become visits: one row with both times, or two events that belong together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import median
from typing import NamedTuple

from twin.model.logs import LogKind, Visit
from twin.readers.faults import FaultError, listing, require_known
from twin.readers.logs.layout import PAIRS
from twin.readers.logs.ledger import Ledger
from twin.readers.logs.selection import Record
from twin.readers.logs.stamps import Stamps
from twin.readers.logs.words import meaning
from twin.readers.vocabulary import squeeze

Visits = dict[str, list[Visit]]

_DOUBLE_SCAN_SECONDS = 5
"""An event that repeats later than this may be another piece's, under the same name."""


class _Pair(NamedTuple):
    station: str
    visit: Visit
    closing_row: int


class _Event(NamedTuple):
    time: float
    closes: bool
    station: str
    row: int


def from_rows(records: Sequence[Record], stamps: Stamps, ledger: Ledger) -> Visits:
    visits: Visits = defaultdict(list)
    for record, (start, end) in _timed(records, stamps, ledger):
        if end < start:
            ledger.lose(record.row, "it ends before it starts", record.station)
        else:
            visits[record.station].append(Visit(record.part, start, end, record.row))
    return visits


def from_events(
    records: Sequence[Record], words: Mapping[str, str], stamps: Stamps, ledger: Ledger
) -> tuple[LogKind, Visits]:
    kind, roles = _event_roles({record.event for record in records}, words)
    wanted = []
    for record in records:
        if roles[record.event] in PAIRS[kind]:
            wanted.append(record._replace(event=roles[record.event] or ""))
        else:
            ledger.skip(record.row, f"the event is neither {' nor '.join(PAIRS[kind])}")
    by_part = defaultdict(list)
    for record, (time,) in _timed(wanted, stamps, ledger):
        closes = record.event == PAIRS[kind][1]
        by_part[record.part].append(_Event(time, closes, record.station, record.row))
    paths = [
        list(_paired(part, sorted(events), PAIRS[kind], ledger)) for part, events in by_part.items()
    ]
    return kind, _rejoined(paths, ledger)


def _timed(
    records: Sequence[Record], stamps: Stamps, ledger: Ledger
) -> Iterator[tuple[Record, tuple[float, ...]]]:
    """Those with readable times, each once."""
    seen = set()
    for record in records:
        if fault := next(filter(None, map(stamps.fault, record.times)), None):
            ledger.lose(record.row, fault, record.station)
            continue
        times = tuple(stamps.seconds[text] for text in record.times)
        if (key := (record.part, record.station, record.event, times)) in seen:
            ledger.skip(record.row, "it is a duplicate")
        else:
            seen.add(key)
            yield record, times


def _event_roles(
    events: set[str], words: Mapping[str, str]
) -> tuple[LogKind, dict[str, str | None]]:
    """Start and end say more than entry and exit, so they win where a log has both."""
    for role in words:
        require_known("role of an event", role, [role for pair in PAIRS.values() for role in pair])
    given = {squeeze(word): role for role, word in words.items()}
    roles = {event: given.get(squeeze(event)) or meaning("columns", event) for event in events}
    complete = [kind for kind, pair in PAIRS.items() if set(pair) <= set(roles.values())]
    if not complete:
        raise FaultError(
            f"The events {listing(sorted(events))} hold no entry and exit, nor a start and end.",
            "Name them, as in --event entry=WORD --event exit=WORD.",
        )
    return max(complete, key=lambda kind: len(words.keys() & PAIRS[kind])), roles


def _paired(
    part: str, events: Sequence[_Event], pair: tuple[str, str], ledger: Ledger
) -> Iterator[_Pair]:
    """One part's visits. A second entry is a new visit only if the part was elsewhere between."""
    opening, closing = pair
    inside: dict[str, _Event] = {}
    previous: _Event | None = None
    for event in events:
        station, entry = event.station, inside.get(event.station)
        if previous and (previous.station, previous.closes) == (station, event.closes):
            note = (
                ledger.doubt if event.time - previous.time > _DOUBLE_SCAN_SECONDS else ledger.skip
            )
            note(event.row, f"it repeats the {pair[event.closes]} before it")
        elif not event.closes:
            if entry:
                ledger.lose(entry.row, f"the {opening} has no {closing}", station)
            inside[station] = event
        elif entry:
            del inside[station]
            yield _Pair(station, Visit(part, entry.time, event.time, entry.row), event.row)
        else:
            ledger.lose(event.row, f"the {closing} has no {opening}", station)
        previous = event
    for entry in inside.values():
        ledger.lose(entry.row, f"the {opening} has no {closing}", entry.station)


def _rejoined(paths: Sequence[list[_Pair]], ledger: Ledger) -> Visits:
    """A reader that loses sight of a part for a moment splits one visit in two."""
    lengths = defaultdict(list)
    for station, visit, _ in (step for path in paths for step in path):
        lengths[station].append(visit.end - visit.start)
    usual = {station: median(each) for station, each in lengths.items()}
    visits: Visits = defaultdict(list)
    for path in paths:
        previous = None
        for pair in path:
            station, visit, own = pair.station, pair.visit, visits[pair.station]
            if (
                previous
                and previous.station == station
                and visit.start - own[-1].end < usual[station]
            ):
                for row in (previous.closing_row, visit.row):
                    ledger.skip(row, "the part came straight back, so its visit goes on")
                own[-1] = own[-1]._replace(end=visit.end)
            else:
                own.append(visit)
            previous = pair
    return visits
