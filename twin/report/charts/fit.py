"""One quantity in the log, in the model as given, and in the calibrated model."""

from collections.abc import Iterable

from twin.model.calibration import Fit
from twin.report.charts.axis import Axis

PERCENT = Axis(104)

_WIDEST = 2
"""An interval of a few observations must not squeeze all else, so it is cut at this many means."""
_LEAST_REACH, _MOST_REACH = 10, 100


def deviation(value: float, fit: Fit) -> float:
    """From the model as given, in per cent."""
    return 100 * (value / fit.before - 1) if fit.before else 0.0


def deviation_axis(fits: Iterable[Fit], threshold: float) -> Axis:
    """Around the model as given, since a difference that matters is small beside the whole time."""
    reach = max(_LEAST_REACH, 150 * threshold)
    for fit in fits:
        if seen := fit.observed:
            ends = (min(abs(deviation(end, fit)), _MOST_REACH) for end in (seen.low, seen.high))
            reach = max(reach, abs(deviation(seen.mean, fit)), *ends)
    return Axis(1.1 * reach, -1.1 * min(reach, _MOST_REACH))


def common_axis(fits: Iterable[Fit]) -> Axis:
    values = []
    for fit in fits:
        values += [fit.before, fit.after]
        if fit.observed:
            values.append(min(fit.observed.high, _WIDEST * fit.observed.mean))
    return Axis.covering(values)
