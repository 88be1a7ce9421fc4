"""What to do next: what stops the line, then what misses the target, then the largest gains."""

from collections.abc import Iterator
from itertools import islice

from twin.model.results import Result
from twin.report.findings import review
from twin.report.findings.gains import gains
from twin.report.findings.standing import (
    buildable,
    contradictions,
    critical_stations,
    exceeds,
    lacks_simulation,
    line_size,
    open_contenders,
    over_takt,
    pace,
    takt,
    witnessed,
)
from twin.report.wording import count, listing, quantity

_MOST_MOVES = 4
_WORTH_REBALANCING = 0.02
_SEE_BEST = "see “Best lines” in the report."


def next_steps(result: Result, limit: int = 3) -> list[str]:
    """After a contradiction only its own remedy counts: the others rest on doubtful numbers."""
    if found := contradictions(result):
        remedy = found[0].remedy or "Report this defect, with the input file and this report."
        return [remedy]
    return list(islice(_steps(result), limit))


def _steps(result: Result) -> Iterator[str]:
    yield from _mend(result)
    yield from _unstick(result)
    if result.mending is None:
        yield from _keep_takt(result)
    yield from _settle(result)
    yield from _better_line(result)
    # Moving tasks changes every figure that the gains rest on.
    if result.mending is None and not any(station.stuck for station in result.stations or ()):
        yield from gains(result)
        yield from _add_chance(result)


def _mend(result: Result) -> Iterator[str]:
    mending = result.mending
    if mending is None:
        return
    if not mending.proven and len(mending.moves or ()) > _MOST_MOVES:
        yield from _keep_takt(result)
        found = count(len(mending.moves or ()), "move")
        yield f"The {found} in the report mend the proposal; a longer --time-limit may find fewer."
    elif mending.moves:
        moves = "; ".join(review.move_text(move, result) for move in mending.moves[:_MOST_MOVES])
        if len(mending.moves) > _MOST_MOVES:
            moves = f"make the {len(mending.moves)} moves that the report lists"
        then = ""
        if mending.cycle_time is not None:
            then = f" The cycle time is then {quantity(mending.cycle_time, result.unit)}."
        fewest = " No fewer moves will do." if mending.proven and mending.moves[1:] else ""
        yield f"{moves[0].upper()}{moves[1:]}.{then}{fewest}"
    elif not mending.proven:
        yield f"Allow a longer --time-limit. {mending.message}"
    elif line := review.line_for_target(result):
        cycle = quantity(line.cycle_time or 0, result.unit)
        size = count(line.station_count, "station")
        yield f"{mending.message} Plan for {size}, at a cycle time of {cycle}: {_SEE_BEST}"
    else:
        yield f"{mending.message} Split or shorten the longest tasks, or loosen the rules."


def _unstick(result: Result) -> Iterator[str]:
    if stuck := [station.name for station in result.stations or () if station.stuck]:
        change = "Or change" if result.mending and result.mending.moves else "Change"
        given = result.command == "run" and result.target and result.target.stations
        more = ", or allow more stations" if given else ""
        yield f"{change} the machines, changeovers or cost limits that stop {listing(stuck)}{more}."


def _keep_takt(result: Result) -> Iterator[str]:
    limit = takt(result)
    over = [s for s in result.stations or () if over_takt(s, limit) and not s.stuck]
    if limit is None or not over or result.verdict != "misses":
        return
    slowest = critical_stations(over)[0]
    reached = slowest.coarse_time / slowest.copies if slowest.proven is None else witnessed(slowest)
    excess = quantity((reached - limit) * slowest.copies, result.unit)
    others = f", and relieve {count(len(over) - 1, 'other station')}" if over[1:] else ""
    balanced = result.balance is not None and result.problems is None
    instead = "allow more stations" if balanced else "let `twin run` rebalance the line"
    if balanced and not (result.target and result.target.stations):
        instead = "allow parallel copies with --max-copies"
    yield f"To keep the takt, take {excess} out of {listing([slowest.name])}{others}; or {instead}."


def _settle(result: Result) -> Iterator[str]:
    stations = result.stations or ()
    if unfinished := [station.name for station in open_contenders(stations)]:
        yield f"Allow a longer --time-limit to finish the check of {listing(unfinished)}."
    elif lacks_simulation(result):
        yield "Allow a longer --time-limit: no simulation has confirmed this line yet."
    elif result.command == "run" and stations:
        given = result.target is None or result.target.stations is not None
        cycle, bound = pace(result), result.cycle_time_bound
        if not given and (result.station_bound or line_size(stations)) < line_size(stations):
            yield "Allow a longer --time-limit: a line with fewer stations is not ruled out."
        elif given and cycle and bound and bound < (1 - _WORTH_REBALANCING) * cycle:
            least = quantity(bound, result.unit)
            yield f"Allow a longer --time-limit: a cycle time down to {least} is not ruled out."


def _better_line(result: Result) -> Iterator[str]:
    """Beside a proposal, or beside what the fewest moves make of it."""
    size, unit, offers = line_size(result.stations or ()), result.unit, []
    line = review.line_for_target(result)
    if (
        line
        and line.cycle_time
        and line.station_count < size
        and _has_room(line.cycle_time, result)
    ):
        saved = count(size - line.station_count, "station")
        offers.append(f"save {saved}, at a cycle time of {quantity(line.cycle_time, unit)}")
    own = result.mending.cycle_time if result.mending else pace(result)
    best = result.best_same_size.cycle_time if result.best_same_size else None
    if own and best and exceeds(own * (1 - _WORTH_REBALANCING), best):
        cycles = f"from {quantity(own, unit)} to {quantity(best, unit)}"
        offers.append(f"cut the cycle time {cycles} on the same {count(size, 'station')}")
    if offers:
        yield f"Rebalance to {', or to '.join(offers)}: {_SEE_BEST}"


def _add_chance(result: Result) -> Iterator[str]:
    flow = result.simulation
    if result.verdict == "misses" or flow is None or flow.rare_failures or not buildable(result):
        return
    if not any(s.failures or s.scrap or s.work_time.low != s.work_time.high for s in flow.stations):
        yield (
            "Expect less on the shop floor: here no time varies and nothing fails. Give the task "
            "times a spread, and the stations their failures, to see how much less."
        )


def _has_room(cycle: float, result: Result) -> bool:
    """Whether a line would keep the takt even if it lost as much in running as the proposal."""
    own, flow = pace(result), result.simulation
    stretch = max(1.0, flow.running_cycle_time.mean / own) if own and flow else 1.0
    return not exceeds(cycle * stretch, takt(result))
