"""The answers that come first, on the page and in the terminal: the verdict and key figures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from twin.model.results import Result, StationResult
from twin.report.standing import (
    Standing,
    bound_standing,
    contradictions,
    critical_stations,
    line_standing,
    time_per_part,
    witnessed,
)
from twin.report.wording import count, has_spread, interval, listing, mean, percent, quantity, span

_CLEARLY_BUSIER = 0.01
_VERDICTS = {
    "meets": "Meets the target",
    "misses": "Misses the target",
    "undecided": "Undecided",
    None: "No target set",
}


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    standing: Standing | None
    detail: str


def verdict_title(result: Result) -> str:
    if contradictions(result):
        return "Contradiction: do not trust these numbers"
    return _VERDICTS[result.verdict]


def verdict_reason(result: Result) -> str:
    if not contradictions(result):
        return result.reason
    return (
        "The checker and the simulation disagree on the same assumptions, so one of them is "
        "wrong. This is a defect in the program, not in your line. Base no decision on this run."
    )


def target_text(result: Result) -> str | None:
    target = result.target
    if target is None:
        return None
    parts = []
    if target.demand is not None and target.available_time is not None:
        demand = quantity(target.demand, "parts")
        parts.append(f"{demand} in {quantity(target.available_time, result.unit)}")
    if target.cycle_time is not None:
        parts.append(f"takt {quantity(target.cycle_time, result.unit)}")
    if target.stations is not None:
        parts.append(f"at most {count(target.stations, 'station')}")
    return ", ".join(parts) or None


def key_figures(result: Result) -> list[Figure]:
    """Those of the four that the command computed."""
    found = (_stations(result), _cycle_time(result), _output(result), _limit(result))
    figures = [figure for figure in found if figure]
    if contradictions(result):
        return [_in_doubt(figure) for figure in figures]
    return figures


def _in_doubt(figure: Figure) -> Figure:
    label = figure.label.replace("Guaranteed", "Checked")
    return replace(figure, label=label, standing="in doubt", detail="")


def _stations(result: Result) -> Figure | None:
    balance = result.balance
    if result.stations and result.station_bound is not None:
        number = len(result.stations)
        detail = f"On the checked times, the takt needs at least {result.station_bound}."
        if balance and balance.station_count != number:
            detail += f" The coarse times suggested {balance.station_count}."
        return Figure("Stations", str(number), bound_standing(number, result.station_bound), detail)
    if balance is None:
        return Figure("Stations", str(len(result.stations)), None, "") if result.stations else None
    number = len(result.stations) if result.stations else balance.station_count
    if number != balance.station_count:
        detail = f"The first plan, on the coarse times, had {balance.station_count}."
        return Figure("Stations", str(number), None, detail)
    if result.target is None or result.target.cycle_time is None or result.target.stations:
        return Figure("Stations", str(number), None, "Balanced for a given number of stations.")
    standing = bound_standing(number, balance.station_bound)
    detail = f"On the coarse times, the takt needs at least {balance.station_bound}."
    return Figure("Stations", str(number), standing, detail)


def _cycle_time(result: Result) -> Figure | None:
    stations = result.stations or ()
    if any(station.proven is not None for station in stations):
        return _checked_cycle_time(result, stations)
    if balance := result.balance:
        bound = quantity(balance.cycle_time_bound, result.unit)
        return Figure(
            "Planned cycle time",
            quantity(balance.cycle_time, result.unit),
            bound_standing(balance.cycle_time, balance.cycle_time_bound),
            f"On the coarse times, no line of this size beats {bound}.",
        )
    return None


def _checked_cycle_time(result: Result, stations: Sequence[StationResult]) -> Figure:
    standing = line_standing(stations)
    if standing == "stuck":
        return Figure("Cycle time", "none", standing, "A cycle may never end.")
    guaranteed = all(station.guaranteed for station in stations)
    caveat = "" if guaranteed else _no_guarantee(result)
    if standing == "undecided" or result.cycle_time is None:
        reached = max(map(witnessed, stations))
        value = f"at least {quantity(reached, result.unit)}"
        if result.cycle_time is not None:
            value = span(reached, result.cycle_time, result.unit)
        detail = f"A bound only: the check stopped at a limit. {caveat}".rstrip()
        return Figure("Worst cycle time", value, "undecided", detail)
    value = quantity(result.cycle_time, result.unit)
    if not guaranteed:
        return Figure("Cycle time on mean times", value, standing, caveat)
    detail = "No station takes longer, failures aside." + _room_to_improve(result)
    return Figure("Guaranteed cycle time", value, standing, detail)


def _no_guarantee(result: Result) -> str:
    text = "Nothing is guaranteed: some times have no upper bound."
    flows = result.simulation.stations if result.simulation else ()
    overruns = [(flow.over_takt, flow.name) for flow in flows if flow.over_takt is not None]
    if not overruns:
        return text
    share, name = max(overruns)
    if share == 0:
        return f"{text} No simulated cycle overran the takt."
    return f"{text} In simulation {listing([name])} overran the takt in {percent(share)} of cycles."


def _room_to_improve(result: Result) -> str:
    if result.cycle_time is None or result.cycle_time_bound is None:
        return ""
    if result.cycle_time <= result.cycle_time_bound:
        return " No line of this size is faster."
    return f" A faster line may exist, none below {quantity(result.cycle_time_bound, result.unit)}."


def _output(result: Result) -> Figure | None:
    if result.simulation is None:
        return None
    rate, cycle = result.simulation.throughput_per_hour, result.simulation.cycle_time
    spread = f"95 % interval: {interval(rate)}" if has_spread(rate) else interval(rate).capitalize()
    detail = f"{spread}. One part every {mean(cycle, result.unit)}."
    if result.simulation.notes and rate.low != rate.high:
        detail += " See the notes."
    return Figure("Expected output", mean(rate, "parts/h"), "simulated", detail)


def _limit(result: Result) -> Figure | None:
    if not result.stations:
        return None
    critical = critical_stations(result.stations)
    names = [station.name for station in critical]
    pace = quantity(time_per_part(critical[0]), result.unit)
    busy = _busy_shares(result)
    busiest = max(busy, key=busy.__getitem__, default="")
    if critical[0].stuck:
        detail = "Tasks remain, and none of them can start."
    elif critical[0].proven is None and busy:
        names = [name for name in busy if busy[name] >= busy[busiest] - _CLEARLY_BUSIER]
        detail = f"Busiest in simulation: working or down {percent(busy[busiest])} of the time."
    elif critical[0].proven is None:
        detail = f"Largest coarse load: {pace} per part."
    elif line_standing(result.stations) == "undecided":
        return Figure("Limited by", listing(names, 2), "undecided", "A complete check may differ.")
    else:
        detail = f"Longest checked cycle: {pace} per part."
        if busy and busy[busiest] > max(busy.get(name, 0) for name in names) + _CLEARLY_BUSIER:
            detail += f" In simulation {listing([busiest])} is the busiest."
    return Figure("Limited by", listing(names, 2), None, detail)


def _busy_shares(result: Result) -> dict[str, float]:
    """Failures and spread can hold a line up elsewhere than at its longest cycle."""
    flows = result.simulation.stations if result.simulation else ()
    return {flow.name: flow.working + flow.down for flow in flows}
