"""A line's long-run output: warm-up, replications, and what can be said from them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from twin.model.budget import Budget
from twin.model.errors import InputError, LimitError
from twin.model.flow import Estimate, LineFlow
from twin.model.plans import Plan
from twin.model.scenario import Scenario, Shift, Target
from twin.model.stations import Station
from twin.simulate.preparation import PILOT, LineSetup
from twin.simulate.statistics import notes
from twin.simulate.statistics.estimates import Observations
from twin.simulate.statistics.replications import Replicator, replicate
from twin.simulate.statistics.sizes import Sizes
from twin.simulate.statistics.warm_up import WarmUp, find_warm_up
from twin.simulate.statistics.waterfall import waterfall

_MOST_REPLICATIONS = 1000
_MOST_STARTS_PER_GOOD_PART = 1000
_SECOND_LOOK_MICROSECONDS, _SECOND_LOOK_FACTOR = 8e6, 10
_PILOTS, _HARMLESS_SHIFT = 3, 0.01


def simulate_line(
    scenario: Scenario,
    stations: Sequence[Station],
    plans: Sequence[Plan | None],
    *,
    checked_cycle: Fraction | None = None,
    checked_pace: Fraction | None = None,
    as_checked: bool = False,
    budget: Budget = Budget(),  # noqa: B008
) -> LineFlow:
    """Measures the line. Raises `Stuck`, or `LimitError` if no replication ends in time.

    Given the `checked_cycle`, the result has the waterfall from there on, or from the
    `checked_pace` of a mix. A paced line without a takt moves by the checked cycle.

    `as_checked` holds unbounded times at their means and switches off all else that the checker
    does not know. docs/simulation.md derives the bounds that then hold for the cycle time.
    """
    target = scenario.target or Target()
    setup = LineSetup(tuple(stations), tuple(plans), scenario.simulation.seed, target.takt)
    if as_checked:
        setup = setup.on_checked_assumptions()
    else:
        setup = replace(setup, pace=_pace(scenario, setup, checked_cycle), shift=_shift(scenario))
    _refuse_standstill(setup)
    return _Experiment(scenario, setup, checked_pace or checked_cycle, budget).run()


def _pace(scenario: Scenario, setup: LineSetup, checked_cycle: Fraction | None) -> Fraction | None:
    if not scenario.line.paced:
        return None
    if setup.takt is not None:
        return setup.takt
    if checked_cycle is None:
        raise ValueError("a paced line needs a takt or its checked cycle time")
    return checked_cycle + max((each.transfer_after for each in setup.stations[:-1]), default=0)


def _shift(scenario: Scenario) -> Shift | None:
    """Without a shift, output is counted over the time that the demand is given for."""
    if scenario.line.shift is None and scenario.target and scenario.target.available_time:
        return Shift(scenario.target.available_time)
    return scenario.line.shift


def _refuse_standstill(setup: LineSetup) -> None:
    if not any(profile.mean for profile in setup.profiles):
        raise InputError("No task takes any time, so the line has no rate.", "Give tasks a time.")
    for station in setup.stations:
        if station.failures and not station.failures.mtbf.mean:
            raise InputError(f"Station {station.name} never works: its mtbf is 0.", "Raise it.")
    if math.prod(1 - station.scrap for station in setup.stations) * _MOST_STARTS_PER_GOOD_PART < 1:
        raise InputError(
            f"Fewer than 1 in {_MOST_STARTS_PER_GOOD_PART} parts would reach the end of the line.",
            "Lower `scrap`: under `line` it applies at every station.",
        )


class _Experiment:
    def __init__(
        self, scenario: Scenario, setup: LineSetup, checked_cycle: Fraction | None, budget: Budget
    ) -> None:
        self.setup, self.checked_cycle, self.budget = setup, checked_cycle, budget
        self.settings, self.unit = scenario.simulation, scenario.unit
        self.has_demand = bool(scenario.target and scenario.target.demand and not setup.as_checked)
        sizes = Sizes(setup)
        self.replications = self.settings.replications or sizes.replications
        parts = self.settings.parts or sizes.parts(self.replications)
        self.warm_up = self._warm_up(sizes, parts)
        explained = 0 if checked_cycle is None else sizes.explained(self.warm_up.parts + parts)
        self.replicator = Replicator(
            setup,
            self.warm_up.parts,
            parts,
            min(explained, max(2, self.replications)),
            sizes.counts_shifts(parts),
        )

    def run(self) -> LineFlow:
        wanted = 1 if self.setup.deterministic else self.replications
        runs = replicate(self.replicator, range(wanted), self.budget)
        if not runs:
            raise LimitError(
                f"{notes.cause_of_stop(self.budget)} before one replication of the simulation had "
                "ended. Allow more time, or simulate fewer parts."
            )
        observed = Observations(self.setup, runs, self.unit)
        while len(runs) == wanted and (more := self._wanted(observed)) > wanted:
            runs += replicate(self.replicator, range(wanted, more), self.budget)
            observed, wanted = Observations(self.setup, runs, self.unit), more
        flow = self._flow(observed)
        return replace(
            flow,
            notes=(
                *notes.on_the_run(self.setup, flow, wanted, self.budget),
                *notes.on_precision(flow, self.settings.precision),
                *notes.on_the_line(self.setup, flow, self.warm_up),
            ),
        )

    def _warm_up(self, sizes: Sizes, parts: int) -> WarmUp:
        if self.setup.as_checked:
            return WarmUp(1, settled=True)  # The checked bounds hold from the first part on.
        self.budget.progress("Simulating the line: warm-up")
        longest = sizes.pilot(parts)
        shortest = sizes.shortest_warm_up(longest // 2)
        try:
            found = self._piloted(longest, shortest + _HARMLESS_SHIFT * parts)
        except KeyboardInterrupt:
            self.budget.interrupted.set()
            found = WarmUp(0, settled=False)
        return found._replace(parts=max(found.parts, shortest))

    def _piloted(self, longest: int, leeway: float) -> WarmUp:
        """Paired runs should count the same parts. One long repair in a pilot can look like a
        line that has not settled, so a much longer warm-up must show in every pilot."""
        paired = None if self.setup.deterministic else self.settings.paired_warm_up
        if paired is not None and not any(each.buffer_after for each in self.setup.stations[:-1]):
            return WarmUp(paired, settled=True)  # Only buffers are slow to settle.
        pilots, budget = [], self.budget.share(0.5)
        for number in range(1 if paired is None else _PILOTS):
            pilots.append(find_warm_up(self.setup.lines(PILOT - number)[0], longest, budget))
            if pilots[-1].cut_short or pilots[-1].parts <= (paired or 0) + leeway:
                break
        found = min(pilots, key=lambda pilot: (not pilot.cut_short, pilot.parts))
        return found._replace(parts=max(found.parts, paired or 0))

    def _wanted(self, observed: Observations) -> int:
        """How many replications to have in all, now that these have ended."""
        cycle, done = observed.running_cycle_time(), len(observed.runs)
        return min(
            max(self._for_precision(cycle, done), self._for_demand(cycle)), _MOST_REPLICATIONS
        )

    def _for_precision(self, cycle: Estimate, done: int) -> int:
        """A width from few replications is rough itself, so their number grows by stages."""
        if self.settings.precision is None:
            return 0
        excess = (cycle.high / cycle.mean - 1) / self.settings.precision
        return math.ceil(done * min(excess**2, 4))

    def _for_demand(self, cycle: Estimate) -> int:
        """One more look, and only one: with enough of them, any interval clears the takt."""
        takt = float(self.setup.takt or 0)
        if not (self.has_demand and cycle.low < takt < cycle.high):
            return 0
        first = self.replications
        each = self.replicator.microseconds(range(_MOST_REPLICATIONS, _MOST_REPLICATIONS + 1))
        return min(first * _SECOND_LOOK_FACTOR, first + int(_SECOND_LOOK_MICROSECONDS / each))

    def _flow(self, observed: Observations) -> LineFlow:
        setup, stations = self.setup, observed.stations()
        demand = None
        if self.has_demand and setup.shift and setup.takt:
            demand = setup.shift.running_time / setup.takt
        return LineFlow(
            throughput_per_hour=observed.output(observed.hour),
            cycle_time=observed.cycle_time(),
            running_cycle_time=observed.running_cycle_time(),
            work_in_progress=observed.work_in_progress(),
            lead_time=observed.lead_time(),
            bottleneck=max(stations, key=lambda station: station.bottleneck).name,
            stations=stations,
            seed=setup.seed,
            replications=len(observed.runs),
            parts=self.replicator.parts,
            warm_up_parts=self.warm_up.parts,
            throughputs=observed.throughputs(),
            shift=observed.shift_output(demand) if self.replicator.counts_shifts else None,
            rare_failures=notes.rare_failures(setup, stations),
            pace=None if setup.pace is None else float(setup.pace),
            overruns=observed.overruns(),
            waterfall=waterfall(observed, self.checked_cycle) if self.checked_cycle else None,
            products=observed.products(),
        )
