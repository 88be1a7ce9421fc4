"""The answers that come first, on the page and in the terminal: the verdict and key figures."""

from collections.abc import Sequence
from dataclasses import replace

from twin.model.flow import LineFlow
from twin.model.results import Result, StationResult
from twin.model.units import format_number
from twin.report.findings import calibration, review
from twin.report.findings.standing import (
    Figure,
    Standing,
    blocking_problems,
    bound_standing,
    buildable,
    contradictions,
    critical_stations,
    exceeds,
    lacks_simulation,
    line_size,
    line_standing,
    pace,
    runs_over_takt,
    takt,
    time_per_part,
    witnessed,
)
from twin.report.wording import (
    count,
    duration,
    has_spread,
    interval,
    listing,
    mean,
    percent,
    quantity,
    span,
    whole_percent,
)

_CLEARLY_MORE = 0.05
_TITLES = {
    "contradiction": "Contradiction: do not trust these numbers",
    "meets": "Meets the target",
    "qualified": "Meets the target, but runs slower than the takt",
    "misses": "Misses the target",
    "undecided": "Undecided",
    "none": "No target set",
}


def verdict_tone(result: Result) -> str:
    """A proposal can fail even without a target."""
    if contradictions(result):
        return "contradiction"
    if result.calibration:
        return calibration.tone(result, result.calibration)
    if result.verdict == "meets" and runs_over_takt(result):
        return "qualified"
    return result.verdict or ("misses" if blocking_problems(result) else "none")


def verdict_title(result: Result) -> str:
    tone = verdict_tone(result)
    if result.calibration and tone != "contradiction":
        return calibration.title(result, result.calibration)
    if tone == "misses" and result.verdict is None:
        return "The proposal has problems"
    return _TITLES[tone]


def verdict_reason(result: Result) -> str:
    if contradictions(result):
        return (
            "The checker and the simulation disagree on the same assumptions, so one of them is "
            "wrong. This is a defect in the program, not in your line. Base no decision on this "
            "run."
        )
    if result.calibration:
        return calibration.reason(result, result.calibration)
    return result.reason if buildable(result) else "The proposal cannot be built as it stands."


def target_text(result: Result) -> str | None:
    target = result.target
    if target is None:
        return None
    parts = []
    if target.demand is not None and target.available_time is not None:
        demand = quantity(target.demand, "parts")
        parts.append(f"{demand} in {duration(target.available_time, result.unit)}")
    if target.cycle_time is not None:
        parts.append(f"takt {quantity(target.cycle_time, result.unit)}")
    if target.stations is not None:
        parts.append(f"at most {count(target.stations, 'station')}")
    return ", ".join(parts) or None


def mix_text(result: Result) -> str | None:
    if (mix := result.mix) is None:
        return None
    shares = [f"{percent(s)} {name}" for name, s in zip(mix.products, mix.shares, strict=True)]
    return f"{listing(shares, 4)}, balanced on the {mix.basis}"


def key_figures(result: Result) -> list[Figure]:
    """Those that the command computed."""
    found = (_stations, _cycle_time, _output, _demand, _limit)
    figures = [figure for figure in (each(result) for each in found) if figure]
    if result.calibration:
        figures = list(calibration.figures(result.calibration))
    if contradictions(result):
        return [_in_doubt(figure) for figure in figures]
    return figures


def _in_doubt(figure: Figure) -> Figure:
    label = figure.label.replace("Guaranteed", "Checked")
    return replace(figure, label=label, standing="in doubt", detail="")


def _stations(result: Result) -> Figure | None:
    stations, balance = result.stations or (), result.balance
    number = line_size(stations) or (balance.station_count if balance else 0)
    if not number:
        return None
    standing, detail = _stations_needed(result, number)
    if standing == "proven" and any(station.guaranteed is False for station in stations):
        standing = "assumed"
    details = [detail]
    if stations and number > len(stations):
        details.append(f"Parallel copies, in {count(len(stations), 'position')}.")
    if result.proposal and line_size(result.proposal) != number:
        details.append(f"Your proposal has {line_size(result.proposal)}.")
    return Figure("Stations", str(number), standing, " ".join(filter(None, details)))


def _against_fewest(result: Result, number: int) -> str:
    best = review.line_for_target(result) if takt(result) else None
    if best is None or result.station_bound is None:
        return ""
    if best.station_count < number or best.station_count > result.station_bound:
        return f" Failures aside, the takt can be kept with {best.station_count}."
    if best.station_count == number:
        return " No fewer can keep the takt."
    return f" The takt needs {best.station_count}."


def _stations_needed(result: Result, number: int) -> tuple[Standing | None, str]:
    balance, bound = result.balance, result.station_bound
    if result.problems is not None:
        return None, f"As proposed.{_against_fewest(result, number)}"
    if bound is not None:
        detail = "No fewer can keep the takt."
        if number != bound:
            detail = f"The takt needs at least {bound}."
        if balance and balance.station_count != number:
            detail += f" Your coarse times suggested {balance.station_count}."
        return bound_standing(number, bound), detail
    if balance is None:
        return None, ""
    if number != balance.station_count:
        return None, f"The first plan, on the coarse times, had {balance.station_count}."
    if result.target is None or result.target.cycle_time is None or result.target.stations:
        return None, "Their number was given."
    detail = f"On the coarse times, the takt needs at least {balance.station_bound}."
    return bound_standing(number, balance.station_bound), detail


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
    standing, cycle = line_standing(stations), pace(result)
    if standing == "stuck":
        return Figure("Cycle time", "none", standing, "A cycle may never end.")
    guaranteed = all(station.guaranteed for station in stations)
    caveat = "" if guaranteed else _no_guarantee(result)
    if standing == "undecided" or cycle is None:
        reached = max(map(witnessed, stations))
        value = f"at least {quantity(reached, result.unit)}"
        if cycle is not None:
            value = span(reached, cycle, result.unit)
        detail = f"A bound only: the check stopped at a limit. {caveat}".rstrip()
        return Figure("Worst cycle time", value, "undecided", detail)
    label = "Guaranteed cycle time" if guaranteed else "Cycle time on mean times"
    details = [caveat, _room_to_improve(result, cycle) if guaranteed else ""]
    if result.cycle_time is not None and exceeds(result.cycle_time, cycle):
        label = "Cycle time over the mix"
        single = quantity(result.cycle_time, result.unit)
        details.insert(0, f"One part can take {single}, so this needs buffers.")
    elif guaranteed and buildable(result):
        details.insert(0, _scope(result, cycle))
    if not buildable(result):
        label, standing = "Cycle time as proposed", "assumed"
    return Figure(label, quantity(cycle, result.unit), standing, " ".join(filter(None, details)))


def _scope(result: Result, cycle: float) -> str:
    """The guarantee is one of stations, and a line can lose time between them."""
    flow = result.simulation
    if flow and exceeds(flow.running_cycle_time.low, cycle * (1 + _CLEARLY_MORE)):
        return "For each station alone, failures aside. The running line is slower."
    return "No station is slower, failures aside."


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


def _room_to_improve(result: Result, cycle: float) -> str:
    best = result.best_same_size.cycle_time if result.best_same_size else None
    if best is not None and (exceeds(cycle, best) or not buildable(result)):
        return f"Rebalanced, these stations reach {quantity(best, result.unit)}."
    if result.cycle_time_bound is None or not buildable(result):
        return ""
    if not exceeds(cycle, result.cycle_time_bound):
        return "No line of this size is faster."
    return f"A faster line may exist, none below {quantity(result.cycle_time_bound, result.unit)}."


def _output(result: Result) -> Figure | None:
    if lacks_simulation(result):
        return Figure("Good parts per hour", "unknown", None, "The simulation did not finish.")
    if result.simulation is None or not buildable(result):
        return None
    rate, cycle = result.simulation.throughput_per_hour, result.simulation.cycle_time
    spread = f"95 % interval {interval(rate)}" if has_spread(rate) else interval(rate).capitalize()
    breaks = ", breaks included" if result.simulation.stations[0].on_break else ""
    detail = f"One every {mean(cycle, result.unit)}{breaks}. {spread}."
    if result.simulation.notes and rate.low != rate.high:
        detail += " See the notes."
    return Figure("Good parts per hour", mean(rate, "").rstrip(), "simulated", detail)


def _demand(result: Result) -> Figure | None:
    shift = result.simulation.shift if result.simulation and buildable(result) else None
    if not (shift and shift.demand and shift.chance and result.target and result.target.demand):
        return None
    wanted = format_number(shift.demand)
    return Figure(
        f"Good parts in {duration(shift.length, result.unit)}",
        mean(shift.output, "").rstrip(),
        "simulated",
        f"{whole_percent(shift.chance.mean)} of shifts make the {wanted} wanted.",
    )


def _limit(result: Result) -> Figure | None:
    if not result.stations:
        return None
    critical, flow = critical_stations(result.stations), result.simulation
    names = [station.name for station in critical]
    slowest, time = listing(names, 2), quantity(time_per_part(critical[0]), result.unit)
    if critical[0].stuck:
        return Figure("Limited by", slowest, None, "Tasks remain, and none of them can start.")
    if flow and (critical[0].proven is None or _held_up_elsewhere(flow, names)):
        share = max(each.bottleneck for each in flow.stations)
        detail = f"It holds up the line {percent(share)} of the time."
        if critical[0].proven is not None:
            detail += f" The longest checked cycle is at {slowest}."
        return Figure("Limited by", listing([flow.bottleneck]), "simulated", detail)
    if critical[0].proven is None:
        return Figure("Limited by", slowest, None, f"The largest load: {time} a part.")
    if line_standing(result.stations) == "undecided":
        return Figure("Limited by", slowest, "undecided", "A complete check may differ.")
    over_mix = " over the mix" if critical[0].mix_time is not None else ""
    return Figure("Limited by", slowest, None, f"The slowest: {time} a part{over_mix}.")


def _held_up_elsewhere(flow: LineFlow, slowest: Sequence[str]) -> bool:
    """Failures and spread can hold a line up elsewhere than at its longest cycle."""
    own = max((each.bottleneck for each in flow.stations if each.name in slowest), default=0)
    return max(each.bottleneck for each in flow.stations) > own + _CLEARLY_MORE
