"""How much more a variant makes than another line, and which makes most."""

import math
import statistics
from collections.abc import Sequence

from twin.model.comparison import Best, Change, VariantResult
from twin.model.flow import Estimate, LineFlow
from twin.model.results import Result

_ROUNDING = 1e-9
_BATCHES = 10


def difference(flow: LineFlow, base: LineFlow, among: int = 1) -> Estimate:
    """In parts per hour, with a 95 % interval that holds for `among` such differences at once.

    Replications of the same number share their random numbers, so their differences are the
    sample. Where one line has more replications, the interval grows by what those move the mean.
    A line with a single replication has no pairs, and the two intervals are combined instead.
    """
    rates = flow.throughput_per_hour, base.throughput_per_hour
    mean, trifle = rates[0].mean - rates[1].mean, _ROUNDING * rates[1].mean
    pairs = [a - b for a, b in zip(flow.throughputs, base.throughputs, strict=False)]
    if flow.throughputs == base.throughputs:
        half = 0.0
    elif len(pairs) > 1 and all(map(math.isfinite, pairs)):
        half = _quantile(len(pairs), among) * statistics.stdev(pairs) / math.sqrt(len(pairs))
        if len(flow.throughputs) != len(base.throughputs):
            half += abs(mean - statistics.fmean(pairs))
    else:
        half = math.hypot(*(rate.high - rate.mean for rate in rates))
        half *= _quantile(_BATCHES, among) / _quantile(_BATCHES, 1)
    mean, half = (value if abs(value) > trifle else 0.0 for value in (mean, half))
    return Estimate(mean, mean - half, mean + half)


def effect(gain: Estimate) -> Change:
    if gain.low == gain.high == 0:
        return "same"
    return "better" if gain.low > 0 else "worse" if gain.high < 0 else "unclear"


def best(variants: Sequence[VariantResult], base: Result) -> Best | None:
    """Of the variants that can be built. Among equals, the first."""
    flows = {v.name: flow for v in variants if v.buildable and (flow := v.result.simulation)}
    if not flows:
        return None
    most = max(flow.throughput_per_hour.mean for flow in flows.values()) * (1 - _ROUNDING)
    name = next(name for name, flow in flows.items() if flow.throughput_per_hour.mean >= most)

    def beats(other: LineFlow | None) -> bool:
        return other is not None and difference(flows[name], other, len(flows)).low > 0

    rivals = [other for other in flows if other != name and not beats(flows[other])]
    rivals.sort(key=lambda other: -flows[other].throughput_per_hour.mean)
    return Best(name, beats(base.simulation), tuple(rivals))


def output(variant: VariantResult) -> float:
    flow = variant.result.simulation
    return flow.throughput_per_hour.mean if flow else 0


def most_output_first(variants: Sequence[VariantResult]) -> list[VariantResult]:
    return sorted(variants, key=output, reverse=True)


def _quantile(size: int, among: int) -> float:
    """Student's t, with Bonferroni's correction."""
    from scipy.special import stdtrit

    return float(stdtrit(size - 1, 1 - 0.025 / among))
