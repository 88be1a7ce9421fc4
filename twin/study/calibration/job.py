"""The whole job: compare, fit, and judge the calibrated line."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from twin.balance import balance_line
from twin.model.budget import Budget
from twin.model.calibration import Calibration, Change, Fit, LogSummary, StationFit
from twin.model.errors import InputError
from twin.model.logs import PlantLog
from twin.model.placement import placement_problems
from twin.model.results import Result
from twin.model.scenario import Scenario
from twin.study import summaries
from twin.study.calibration.comparison import Comparison
from twin.study.calibration.findings import Findings, warning
from twin.study.calibration.fitting import Fitted, Fitter
from twin.study.calibration.modelled import ModelledLine
from twin.study.calibration.pauses import bounds
from twin.study.calibration.verdict import judge
from twin.study.checking import Checker


def with_stations(scenario: Scenario, budget: Budget) -> Scenario:
    """With the line that the log is about as its proposal."""
    if not scenario.proposes_tasks:
        found = balance_line(scenario, budget)
        note = "The scenario assigns no tasks, so the log is held against the balanced line."
        stations = scenario.stations(found.assignment, found.copies)
        return replace(scenario, proposal=stations, notes=(*scenario.notes, note))
    listed = Counter(task.id for station in scenario.proposal for task in station.tasks)
    if twice := [id for id, count in listed.items() if count > 1]:
        cause = f"Task {twice[0]} is at several stations, so its time cannot follow one of them."
        raise InputError(cause, "List it once.", scenario.source)
    return scenario


def calibrate(
    scenario: Scenario,
    log: PlantLog,
    changed: Callable[[Sequence[Change]], Scenario],
    threshold: float,
    pause: float | None,
    budget: Budget,
) -> Result:
    """`changed` applies changes to the scenario's file. The result is of the line so calibrated."""
    checker = Checker(scenario.unit)

    def build(changes: Sequence[Change]) -> ModelledLine:
        budget.progress("Trying the calibrated line")
        return ModelledLine(changed(changes), checker, budget.share(0.5))

    before = ModelledLine(scenario, checker, budget.share(0.4))
    budget.progress("Comparing the log with the model")
    comparison = Comparison(log, before, threshold, pause)
    fitted = Fitter(comparison, build).fit()
    after, findings = fitted.model, Findings(comparison, fitted)
    calibration = _calibration(comparison, fitted)
    result = summaries.outline("calibrate", after.scenario, judge(comparison, fitted))
    defects = (
        found
        for model in (before, after)
        for found in model.opinion.discrepancies
        if found.kind == "contradiction"
    )
    return replace(
        summaries.with_line(result, after.line, after.flow),
        calibration=calibration,
        simulation=after.flow,
        discrepancies=(*dict.fromkeys(defects), *findings.discrepancies()),
        notes=(
            *log.notes,
            *findings.notes(),
            *scenario.notes,
            *placement_problems(scenario, scenario.proposal),
            *after.opinion.notes,
        ),
        input_notes=(*log.notes, *scenario.notes),
    )


def _calibration(comparison: Comparison, fitted: Fitted) -> Calibration:
    output = comparison.output.estimate if comparison.output else None
    positions, models = range(len(comparison.stations)), (comparison.model, fitted.model)
    margin = max(2 * model.output_error * model.output for model in models)
    return Calibration(
        log=_log_summary(comparison),
        threshold=comparison.threshold,
        stations=tuple(_station_fit(comparison, fitted.model, position) for position in positions),
        throughput_per_hour=Fit(output, models[0].output, models[1].output, margin),
        reproduces_output=comparison.reproduced_by(fitted.model),
        changes=fitted.changes,
    )


def _log_summary(comparison: Comparison) -> LogSummary:
    log, pauses = comparison.log, comparison.pauses
    end = max(visits[-1].end for visits in log.visits.values() if visits)
    return LogSummary(
        file=log.file,
        kind=log.kind,
        rows=log.rows,
        rows_used=log.rows - sum(each.count for each in log.dropped),
        dropped=log.dropped,
        unknown_stations=log.unknown_stations,
        running_time=end - pauses.total,
        pauses=len(pauses.starts),
        paused_time=pauses.total,
        warning=warning(comparison),
    )


def _station_fit(comparison: Comparison, after: ModelledLine, position: int) -> StationFit:
    station, utilisation = comparison.stations[position], comparison.utilisations[position]
    models, tested = (comparison.model, after), station.p_value is not None
    stay = comparison.stays[position]
    busy = utilisation.estimate if utilisation else None
    starts, ends = bounds(comparison.log.visits[station.name])
    return StationFit(
        name=station.name,
        finding=station.finding,
        visits=len(starts),
        busy_time=float((ends - starts - comparison.pauses.within(starts, ends)).sum()),
        time=Fit(
            station.own.measured.estimate if tested else None,
            *(model.mean_time(position) for model in models),
        ),
        utilisation=Fit(
            replace(busy, high=min(1.0, busy.high)) if busy else None,
            *(model.utilisation(position, comparison.log.kind) for model in models),
        ),
        stay=Fit(stay.estimate, *(model.mean_stay(position) for model in models)) if stay else None,
        sd=station.own.sd if tested else None,
        p_value=station.p_value,
        worst_time=station.worst_time,
        beyond_worst=station.beyond_worst,
    )
