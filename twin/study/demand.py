"""A line that keeps its takt in phase 2, judged on what it makes in simulation."""

from collections.abc import Sequence

from twin.model.flow import LineFlow
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.units import Unit, format_number, format_time
from twin.study.losses import CAUSES
from twin.study.verdicts import Judgement
from twin.study.waterfall import running_losses

_ROUNDING = 1e-9


def judge_output(
    scenario: Scenario, stations: Sequence[Station], flow: LineFlow | None, checked: Judgement
) -> Judgement:
    """A demand must be met in simulation too. A cycle time need not, and gets a warning."""
    target = scenario.target
    if checked.verdict != "meets" or target is None or target.takt is None:
        return checked
    if target.demand is None:
        return _warned(scenario.unit, flow, checked, float(target.takt))
    if flow is None:
        reason = "Whether it makes the demand is undecided: the simulation gave no result."
        return Judgement("undecided", f"{checked.reason} {reason}")
    verdict, reason = _on_demand(stations, flow, float(target.demand), float(target.takt))
    return Judgement(verdict, f"{checked.reason} {reason}")


def _warned(unit: Unit, flow: LineFlow | None, checked: Judgement, takt: float) -> Judgement:
    if flow is None or flow.running_cycle_time.low <= takt * (1 + _ROUNDING):
        return checked
    cycle = format_time(flow.running_cycle_time.mean, unit, 4)
    warning = f"But the simulated line is slower than the takt: a good part every {cycle}"
    return Judgement("meets", f"{checked.reason} {warning}{_cause(flow)}.")


def _on_demand(
    stations: Sequence[Station], flow: LineFlow, demand: float, takt: float
) -> Judgement:
    """Both the takt and the running cycle time leave the breaks out, so they count once."""
    cycle, limit = flow.running_cycle_time, takt * (1 + _ROUNDING)
    parts = demand * takt / cycle.mean
    made = f"it makes {_parts(parts, demand)} good parts for a demand of {format_number(demand)}"
    if cycle.low > limit:
        return Judgement("misses", f"But in simulation {made}{_cause(flow)}.")
    if cycle.high > limit:
        return Judgement(
            "undecided",
            f"In simulation {made}, too close to tell after {flow.replications} replications.",
        )
    if cycle.high * (1 + _unseen_downtime(stations, flow)) > limit:
        return Judgement(
            "undecided", f"In simulation {made}, but too few failures occurred to rely on that."
        )
    return Judgement("meets", f"In simulation {made}.")


def _parts(parts: float, demand: float) -> str:
    """With enough digits to tell them from the demand."""
    texts = (format_number(parts, digits) for digits in range(3, 7))
    return next((text for text in texts if float(text) != demand), format_number(parts))


def _cause(flow: LineFlow) -> str:
    losses = running_losses(flow)
    return f", mainly because of {CAUSES[losses[0].effect]}" if losses else ""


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
