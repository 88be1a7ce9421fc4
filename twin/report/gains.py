"""Ways to get more from a line that works, each with what it can be worth."""

from collections.abc import Iterator
from typing import NamedTuple

from twin.model.results import Result, StationResult
from twin.report.remarks import about, major_discrepancies
from twin.report.standing import critical_stations, exceeds, line_size, takt, time_per_part
from twin.report.wording import count, duration, listing, quantity, rough, whole_percent

_WORTHWHILE = 0.01
_SAFE_CHANCE = 0.95


class _Gain(NamedTuple):
    """`worth` is a share of the line's output or of its stations."""

    worth: float
    text: str


def gains(result: Result) -> list[str]:
    """Risks to the target come first, then the gains by their worth."""
    found = [*_losses(result), *_forced_stations(result), *_slowest_station(result)]
    ranked = sorted((gain for gain in found if gain.worth >= _WORTHWHILE), reverse=True)
    texts = [gain.text for gain in ranked]
    risks = [*_short_shifts(result), *_slow_products(result)]
    return texts + risks if result.verdict == "misses" else risks + texts


def _short_shifts(result: Result) -> Iterator[str]:
    flow = result.simulation
    shift = flow.shift if flow else None
    if not (flow and shift and shift.demand and shift.chance) or shift.low >= shift.demand:
        return
    if shift.chance.mean < _SAFE_CHANCE:
        overtime = (shift.demand - shift.low) * flow.running_cycle_time.mean
        yield (
            f"Keep about {duration(overtime, result.unit, 2)} of overtime in reserve, which covers "
            f"19 shifts in 20: {whole_percent(1 - shift.chance.mean)} fall short of the demand."
        )


def _slow_products(result: Result) -> Iterator[str]:
    limit = takt(result)
    slow = [
        (product.worst_time / station.copies, product.name, station.name)
        for station in result.stations or ()
        if station.mix_time is not None and not exceeds(time_per_part(station), limit)
        for product in station.products or ()
        if product.worst_time and exceeds(product.worst_time / station.copies, limit)
    ]
    if slow:
        time, name, where = max(slow)
        yield (
            f"Do not run {listing([name])} in batches: at {listing([where])} it takes up to "
            f"{quantity(time, result.unit)} a part, and only the mix keeps the takt."
        )


def _losses(result: Result) -> Iterator[_Gain]:
    """Those of the whole line. A station's own loss is a part of them."""
    if result.simulation is None:
        return
    cycle, rate = result.simulation.cycle_time.mean, result.simulation.throughput_per_hour.mean
    for found in result.discrepancies or ():
        if found.kind == "loss" and found.station is None and found.remedy and found.size:
            worth = found.size / (cycle - found.size) if found.size < cycle else 0
            stake = f"{rough(worth * rate, 'parts/h')} ({whole_percent(worth)})"
            yield _Gain(worth, f"{found.remedy} At stake: {stake}.")


def _forced_stations(result: Result) -> Iterator[_Gain]:
    """Stations that the line needs only because the real times exceed the coarse ones."""
    size = line_size(result.stations or ())
    if result.command != "run" or result.balance is None or result.balance.station_count >= size:
        return
    extra = size - result.balance.station_count
    for found in major_discrepancies(result):
        if found.kind == "estimate" and found.remedy and (found.size or 0) > 0:
            yield _Gain(
                extra / size,
                f"Your coarse times would need {count(extra, 'station')} fewer. To get there, "
                f"begin at {listing([found.station or ''])}, {rough(found.size or 0, result.unit)} "
                f"slower than they say: {found.remedy[0].lower()}{found.remedy[1:]}",
            )
            return


def _slowest_station(result: Result) -> Iterator[_Gain]:
    """Time saved there counts until the next slowest station takes over."""
    stations = result.stations or ()
    critical = critical_stations(stations)
    if len(critical) != 1 or not critical[0].proven or not critical[0].worst_time:
        return
    station, cycle = critical[0], time_per_part(critical[0])
    lead = cycle - max((time_per_part(s) for s in stations if s is not station), default=0)
    for saving, action in _savings(station, result, lead if stations[1:] else 0):
        if 0 < (saved := min(saving, lead)) < cycle:
            then = f"The cycle time can fall by up to {rough(saved, result.unit)}."
            # Unlike a simulated loss, this is a ceiling that assumes the whole cause away.
            yield _Gain(saved / cycle / 2, f"{action} {then}")
            return


def _savings(station: StationResult, result: Result, lead: float) -> Iterator[tuple[float, str]]:
    """The most definite first."""
    name = listing([station.name])
    own = sorted((task for task in result.tasks if task.id in station.tasks), key=lambda t: -t.time)
    if waste := [task for task in own if task.category == "waste"]:
        names = listing([f"“{task.name}”" for task in waste], 2)
        saving = sum(task.time for task in waste) / station.copies
        yield saving, f"Cut the waste at {name}, the slowest station: {names}."
    for found in major_discrepancies(result):
        if found.station == station.name and found.kind == "estimate" and found.remedy:
            yield found.size or 0, about(station.name, found.remedy)
    if own:
        longest = f"“{listing([own[0].name])}” ({rough(own[0].time, result.unit)})"
        yield lead, f"For more output, speed up {name} alone, beginning with {longest}."
