"""A station's cycle lengths where the line decides which product comes next.

Without modes to change, each product has a stream of its own. With them, the components run once
for each product and the modes that it finds, and later cycles like it follow from what they did.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice
from statistics import fmean

from twin.model.plans import Plan
from twin.model.stations import Station
from twin.simulate.chance import SUBTICKS, Chance
from twin.simulate.cycles import (
    SAMPLE,
    CycleTime,
    Profile,
    awaited_jobs,
    cycle_stream,
    profile,
    timed,
)
from twin.simulate.jobs import Place, Run
from twin.simulate.machines import Modes
from twin.simulate.products import by_product, chances, launches, order_matters
from twin.simulate.sampled import sampled_products
from twin.simulate.short_cuts import Method, method_for
from twin.simulate.station import SimulatedStation

_LONGEST_SAMPLE = 2000

Rerun = Callable[[], CycleTime]


def product_streams(
    station: Station, plan: Plan | None, chance: Chance
) -> list[Iterator[CycleTime]]:
    """One for each product. To take a cycle from any of them is to run the station's next."""
    works = by_product(station, plan)
    if order_matters(station):
        methods = [method_for(work, chance.as_checked) for work, _ in works]
        changing = _ChangingOver(sampled_products(station, plan, chance), methods)
        return [changing.stream(product) for product in range(len(works))]
    return [
        cycle_stream(*work, own) for work, own in zip(works, chances(station, chance), strict=True)
    ]


def mixed_profile(station: Station, plan: Plan | None, chance: Chance) -> Profile:
    """Its mean is over the mix, if there is one."""
    if station.mix is None:
        return profile(station, plan, chance)
    if order_matters(station):
        return Profile(station.mix.mean(_sampled_means(station, plan, chance)), exact=False)
    each = [profile(*work, chance) for work in by_product(station, plan)]
    means = [own.mean for own in each]
    constant = all(own.constant for own in each) and len(set(means)) == 1
    return Profile(station.mix.mean(means), all(own.exact for own in each), constant)


def _sampled_means(station: Station, plan: Plan | None, chance: Chance) -> list[Fraction]:
    """A product too rare to come up counts as 0."""
    streams = product_streams(station, plan, chance)
    lengths: dict[int, list[float]] = defaultdict(list)
    for done, product in enumerate(islice(launches(station.mix, chance), _LONGEST_SAMPLE)):
        if done >= SAMPLE and len(lengths) == len(streams):
            break
        lengths[product].append(next(streams[product])[0])
    means = (fmean(lengths[product] or [0]) for product in range(len(streams)))
    return [Fraction(mean) * chance.grid.tick for mean in means]


class _ChangingOver:
    """A station whose products hand each other its modes."""

    def __init__(self, products: Sequence[SimulatedStation], methods: Sequence[Method]) -> None:
        self._products, self._methods = products, methods
        self._modes, self._cycles = products[0].equipment.modes, 0

    def stream(self, product: int) -> Iterator[CycleTime]:
        simulated, method = self._products[product], self._methods[product]
        known: dict[Modes, tuple[Rerun, Modes]] = {}
        while True:
            if (found := self._modes) in known:
                rerun, self._modes = known[found]
                cycle = rerun()
            else:
                simulated.equipment.resume(found, self._cycles)
                runs = simulated.run_cycle().runs
                cycle, self._modes = timed(runs), simulated.equipment.modes
                if method is not Method.EVENTS:
                    known[found] = _rerun(simulated, runs, method), self._modes
            self._cycles += 1
            yield cycle


def _rerun(simulated: SimulatedStation, runs: Sequence[Run], method: Method) -> Rerun:
    if method is Method.SUM:
        return partial(_one_after_the_other, simulated, runs)
    if method is Method.LONGEST_PATH:
        return partial(_as_planned, simulated, runs, awaited_jobs(simulated, runs))
    same = timed(runs)
    return lambda: same


def _one_after_the_other(simulated: SimulatedStation, runs: Sequence[Run]) -> CycleTime:
    changeovers, lengths = zip(*(simulated.timing(run.start) for run in runs), strict=True)
    return sum(lengths) / SUBTICKS, sum(changeovers) / SUBTICKS


def _as_planned(
    simulated: SimulatedStation, runs: Sequence[Run], awaited: dict[Place, set[Place]]
) -> CycleTime:
    again: dict[Place, Run] = {}
    for start, *_ in runs:
        place = start.job.place
        at = max((again[each].at + again[each].length for each in awaited[place]), default=0)
        again[place] = Run(start, at, *simulated.timing(start))
    return timed(list(again.values()))
