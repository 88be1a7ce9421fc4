import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.report.samples import around
from twin.model.flow import Estimate
from twin.report import wording
from twin.report.charts.axis import Axis


@pytest.mark.parametrize(
    ("estimate", "mean", "interval"),
    [
        (Estimate(97.9123, 97.6123, 98.2123), "97.9 s", "97.6 to 98.3"),
        (around(0.51234, 0.004), "0.512 s", "0.508 to 0.517"),
        (around(1234.56, 40), "1235 s", "1194 to 1275"),
        (around(60, 1e-13), "60 s", "no spread"),
        (Estimate(60, -math.inf, math.inf), "60 s", "no interval"),
        (Estimate(60, math.nan, math.nan), "60 s", "no interval"),
    ],
)
def test_a_mean_has_the_digits_that_its_interval_supports(estimate, mean, interval):
    assert (wording.mean(estimate, "s"), wording.interval(estimate)) == (mean, interval)


@given(st.floats(0.01, 1e5), st.floats(1e-6, 0.9))
def test_rounding_never_narrows_an_interval(mean, share):
    estimate = around(mean, mean * share)
    low, high = map(float, wording.interval(estimate).split(" to "))
    assert low <= estimate.low + mean * 1e-8
    assert high >= estimate.high - mean * 1e-8


def test_a_rare_event_is_not_shown_as_never():
    shown = [wording.percent(share) for share in (0, 0.0001, 0.1234, 0.9999, 1)]
    assert shown == ["0 %", "< 0.1 %", "12.3 %", "> 99.9 %", "100 %"]


@given(st.floats(1e-6, 1e9))
def test_ticks_are_few_and_lie_where_their_labels_say(time):
    axis = Axis.covering([time, None, math.inf])
    assert 3 <= len(axis.ticks()) <= 7
    for position, label in axis.ticks():
        assert position / 100 * axis.end == pytest.approx(float(label))
