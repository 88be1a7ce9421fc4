"""One quantity in the log, in the model as given, and in the calibrated model."""

from collections.abc import Iterable

from twin.model.calibration import Fit
from twin.report.charts.axis import Axis

PERCENT = Axis(104)

_WIDEST = 2
"""An interval of a few observations must not squeeze all else, so it is cut at this many means."""


def common_axis(fits: Iterable[Fit]) -> Axis:
    values = []
    for fit in fits:
        values += [fit.before, fit.after]
        if fit.observed:
            values.append(min(fit.observed.high, _WIDEST * fit.observed.mean))
    return Axis.covering(values)
