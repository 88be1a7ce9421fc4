"""A line that keeps its takt in phase 2, judged on what it makes in simulation."""

from collections.abc import Sequence
from fractions import Fraction

from twin.model.flow import LineFlow
from twin.model.outcomes import CheckedLine
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.units import Unit, format_number, format_time
from twin.study.cross_validation import off_sequence
from twin.study.losses import cause_of
from twin.study.verdicts import Judge, Judgement
from twin.study.waterfall import running_losses
from twin.study.wording import first_few

_MOST_NAMES = 3
_ROUNDING = 1e-9
_TOO_RARE = "too few failures occurred to rely on that"


def judge_output(
    scenario: Scenario, line: CheckedLine, flow: LineFlow | None, checked: Judgement
) -> Judgement:
    """A demand must be met in simulation too, and so must a takt that phase 2 leaves in doubt.
    Any other need not, and gets a warning."""
    target = scenario.target
    if checked.verdict != "meets" or target is None or target.takt is None:
        return checked
    doubt = _doubt(scenario, line, target.takt)
    if target.demand is None and not doubt:
        return _warned(scenario.unit, flow, checked, float(target.takt))
    if flow is None:
        aim = "keeps the takt" if target.demand is None else "makes the demand"
        reason = f"Whether it {aim} is undecided: the simulation gave no result."
        return Judgement("undecided", f"{checked.reason} {doubt}{reason}")
    if target.demand is None:
        made = f"it makes a good part every {_pace(flow, target.takt, scenario.unit)}"
    else:
        parts = float(target.demand * target.takt) / flow.running_cycle_time.mean
        made = f"it makes {_told_apart(parts, float(target.demand))} good parts"
        made += f" for a demand of {format_number(float(target.demand))}"
    verdict, reason = _on_output(line.stations, flow, float(target.takt), made)
    if verdict == "misses" and not doubt:
        reason = f"But in{reason.removeprefix('In')}"
    return Judgement(verdict, f"{checked.reason} {doubt}{reason}")


def without_simulation(scenario: Scenario, line: CheckedLine, checked: Judgement) -> Judgement:
    """Phase 2 alone cannot confirm a takt that it leaves in doubt."""
    takt = Judge(scenario).takt
    if checked.verdict != "meets" or takt is None or not (doubt := _doubt(scenario, line, takt)):
        return checked
    advice = "Only simulation can tell whether the takt is kept: use `twin validate` or `twin run`."
    return Judgement("undecided", f"{checked.reason} {doubt}{advice}")


def judge_simulation(scenario: Scenario, stations: Sequence[Station], flow: LineFlow) -> Judgement:
    """On simulation alone."""
    judge = Judge(scenario)
    found = judge.flow(flow)
    if found.verdict == "meets" and judge.takt and _too_rare(stations, flow, float(judge.takt)):
        return Judgement("undecided", f"{found.reason} But {_TOO_RARE}.")
    return found


def _doubt(scenario: Scenario, line: CheckedLine, takt: Fraction) -> str:
    """Why a pace within the takt is no guarantee, if it is none. Each sentence ends in a space."""
    names = off_sequence(line.stations)
    stations = first_few(names, _MOST_NAMES)
    unchecked = f"But that assumes the given sequence, which {stations} may not see. "
    return _overruns(scenario, line, takt) + (unchecked if names else "")


def _overruns(scenario: Scenario, line: CheckedLine, takt: Fraction) -> str:
    overruns = [
        (times.worst / station.copies, product, station.name)
        for station, check in line.pairs
        if station.mix
        for product, times in zip(station.mix.products, check.products, strict=True)
        if times.worst > takt * station.copies
    ]
    if not overruns:
        return ""
    places = [
        f"{product} at {name} by up to {format_time(time - takt, scenario.unit, 4)}"
        for time, product, name in sorted(overruns, key=lambda overrun: -overrun[0])
    ]
    effect = "Buffers would absorb that, if they are large enough."
    if scenario.line.paced:
        effect = "That holds the whole paced line, where buffers would absorb it."
    return f"Single products overrun it: {first_few(places, _MOST_NAMES)}. {effect} "


def _warned(unit: Unit, flow: LineFlow | None, checked: Judgement, takt: float) -> Judgement:
    if flow is None or flow.running_cycle_time.low <= takt * (1 + _ROUNDING):
        return checked
    cycle = format_time(flow.running_cycle_time.mean, unit, 4)
    warning = f"But the simulated line is slower than the takt: a good part every {cycle}"
    return Judgement("meets", f"{checked.reason} {warning}{_cause(flow)}.")


def _on_output(stations: Sequence[Station], flow: LineFlow, takt: float, made: str) -> Judgement:
    """Both the takt and the running cycle time leave the breaks out, so they count once."""
    cycle, limit = flow.running_cycle_time, takt * (1 + _ROUNDING)
    if cycle.low > limit:
        return Judgement("misses", f"In simulation {made}{_cause(flow)}.")
    if cycle.high > limit:
        runs = f"{flow.replications} replication{'s' * (flow.replications > 1)}"
        return Judgement("undecided", f"In simulation {made}, too close to tell after {runs}.")
    if _too_rare(stations, flow, takt):
        return Judgement("undecided", f"In simulation {made}, but {_TOO_RARE}.")
    return Judgement("meets", f"In simulation {made}.")


def _pace(flow: LineFlow, takt: Fraction, unit: Unit) -> str:
    return f"{_told_apart(flow.running_cycle_time.mean, float(takt))} {unit}"


def _told_apart(value: float, target: float) -> str:
    """With enough digits to tell it from the target, and on the right side of it."""
    texts = (format_number(value, digits) for digits in range(3, 7))
    sided = (text for text in texts if (float(text) - target) * (value - target) > 0)
    return next(sided, format_number(value))


def _cause(flow: LineFlow) -> str:
    losses = running_losses(flow)
    return f", mainly because of {cause_of(losses[0].effect, flow)}" if losses else ""


def _too_rare(stations: Sequence[Station], flow: LineFlow, takt: float) -> bool:
    """Whether the failures that did not occur could cost the takt."""
    cycle = flow.running_cycle_time.high * (1 + _unseen_downtime(stations, flow))
    return cycle > takt * (1 + _ROUNDING)


def _unseen_downtime(stations: Sequence[Station], flow: LineFlow) -> float:
    """The share of the time by which rare failures fell short of their long-run downtime."""
    return sum(
        max(
            0,
            float(station.failures.mttr.mean / station.failures.mtbf.mean)
            * (simulated.working + simulated.changeover)
            - simulated.down,
        )
        / (1 - simulated.on_break)
        for station, simulated in zip(stations, flow.stations, strict=True)
        if station.failures and station.name in flow.rare_failures
    )
