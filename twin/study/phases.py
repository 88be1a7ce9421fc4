"""`check` and `simulate`: one engine by itself, on the proposed or the balanced stations."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from twin.balance import balance_line
from twin.check.plans import PLAN_UNPROVEN, station_plan
from twin.model.budget import Budget
from twin.model.errors import LimitError
from twin.model.outcomes import Balance, CheckedLine, Transformation
from twin.model.placement import placement_problems
from twin.model.results import Discrepancy, Result
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.simulate import Stuck, simulate_line
from twin.study import summaries
from twin.study.checking import Checker
from twin.study.cross_validation import disputes, sequence_notes
from twin.study.demand import judge_simulation, without_simulation
from twin.study.estimates import estimate_discrepancies
from twin.study.verdicts import Judge, Judgement


def check(
    scenario: Scenario,
    budget: Budget,
    transformation: Transformation | None = None,
    review: Callable[[CheckedLine], CheckedLine] = lambda line: line,
) -> Result:
    """`review` sees the checked line before it is judged: to export it, or to ask UPPAAL."""
    stations, balanced = _proposed_or_balanced(scenario, budget.share(0.5))
    checker = Checker(scenario.unit, transformation)
    line = checker.line(stations, budget)
    line = review(line if transformation == "reduced" else checker.settle(line, budget))
    judgement = without_simulation(scenario, line, Judge(scenario).line(line))
    if transformation == "reduced" and judgement.verdict == "meets" and not _all_proven(line):
        judgement = Judgement("undecided", "The forced transformation proves nothing here.")
    result = _outline("check", scenario, judgement, stations, balanced)
    return replace(
        summaries.with_line(result, line),
        notes=(*result.notes, *sequence_notes(stations)),
        discrepancies=ranked([*disputes(line), *estimate_discrepancies(line, scenario.unit)]),
    )


def simulate(scenario: Scenario, budget: Budget) -> Result:
    stations, balanced = _proposed_or_balanced(scenario, budget.share(0.3))
    flow = None
    plannings = [station_plan(station, budget.share(0.3)) for station in stations]
    plans = [planning.plan if planning else None for planning in plannings]
    try:
        checked = _cycle_to_pace_by(scenario, stations, budget.share(0.3))
        flow = simulate_line(scenario, stations, plans, checked_cycle=checked, budget=budget)
    except Stuck as stuck:
        judgement = Judgement("misses", str(stuck))
    else:
        flow = replace(flow, waterfall=None)
        judgement = judge_simulation(scenario, stations, flow)
    result = _outline("simulate", scenario, judgement, stations, balanced)
    unproven = [s.name for s, p in zip(stations, plannings, strict=True) if p and not p.proven]
    return replace(
        result,
        notes=(*result.notes, *(f"Station {name}: {PLAN_UNPROVEN}" for name in unproven)),
        stations=summaries.unchecked_results(stations, flow),
        simulation=flow,
    )


def _cycle_to_pace_by(
    scenario: Scenario, stations: Sequence[Station], budget: Budget
) -> Fraction | None:
    if not scenario.line.paced or Judge(scenario).takt is not None:
        return None
    cycle = Checker(scenario.unit).line(stations, budget).cycle_time
    if cycle is None:
        raise LimitError(
            "The paced line has no takt, and no checked cycle time to move by. "
            "Give a cycle time, or see `twin check` for the cause."
        )
    return cycle


def ranked(discrepancies: Iterable[Discrepancy]) -> tuple[Discrepancy, ...]:
    """Contradictions first, then standstills, then the largest."""
    return tuple(
        sorted(
            discrepancies,
            key=lambda d: (d.kind != "contradiction", d.size is not None, -abs(d.size or 0)),
        )
    )


def _all_proven(line: CheckedLine) -> bool:
    return all(check.proven for check in line.checks)


def _proposed_or_balanced(
    scenario: Scenario, budget: Budget
) -> tuple[Sequence[Station], Balance | None]:
    if scenario.proposes_tasks:
        return scenario.proposal, None
    found = balance_line(scenario, budget)
    return scenario.stations(found.assignment, found.copies), found


def _outline(
    command: str,
    scenario: Scenario,
    judgement: Judgement,
    stations: Sequence[Station],
    balanced: Balance | None,
) -> Result:
    problems = placement_problems(scenario, stations)
    result = summaries.outline(command, scenario, Judge(scenario).placed(stations, judgement))
    return replace(
        result,
        balance=summaries.balance_result(scenario, balanced) if balanced else None,
        notes=(*result.notes, *problems),
    )
