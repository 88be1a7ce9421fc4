"""Whether the target is met: by the calibrated line, as far as the log lets that stand."""

from twin.model.units import format_number
from twin.study.calibration.comparison import Comparison
from twin.study.calibration.findings import listing
from twin.study.calibration.fitting import Fitted
from twin.study.verdicts import Judgement

_TOO_FEW = "The log has too few usable observations of any station, so nothing was calibrated."
_UNFINISHED = (
    "The run was stopped before the calibrated line was simulated, so nothing was calibrated. "
    "Allow more time, or simulate fewer parts."
)
_VERDICTS = {"meets": "meets", "misses": "misses", "undecided": "may miss"}


def judge(comparison: Comparison, fitted: Fitted) -> Judgement:
    if all(station.p_value is None for station in comparison.stations):
        return Judgement("undecided", _TOO_FEW)
    if not fitted.finished:
        return Judgement("undecided", _UNFINISHED)
    model, line = fitted.model, "calibrated line" if fitted.changes else "line as modelled"
    verdict, reason = model.judgement.verdict, model.judgement.reason
    if verdict is None:
        return Judgement(None, "There is no target to meet.")
    if verdict != "misses" and (shortfall := _shortfall(comparison, fitted)):
        return Judgement("misses", f"{shortfall} The {line} does not explain that.")
    if verdict == "meets" and (names := comparison.outlasting(model)):
        reason += (
            f" That is no guarantee for the plant: the log has longer cycles at {listing(names)}."
        )
    return Judgement(verdict, f"The {line} {_VERDICTS[verdict]} the target. {reason}")


def _shortfall(comparison: Comparison, fitted: Fitted) -> str | None:
    target, output = fitted.model.scenario.target, comparison.output
    if not (target and target.takt and output):
        return None
    if not comparison.falls_short_of(fitted.model, takt := float(target.takt)):
        return None
    made, needed = (format_number(rate, 4) for rate in (output.mean, fitted.model.hour / takt))
    return f"The plant misses the target: it makes {made} parts/h, and the takt asks for {needed}."
