"""The twin's side: a line checked and simulated, and the times that a log of it would show."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from twin.model.budget import Budget
from twin.model.errors import LimitError, NoLineError
from twin.model.flow import Estimate
from twin.model.logs import LogKind
from twin.model.plans import Plan
from twin.model.scenario import Scenario
from twin.model.stations import Station
from twin.model.tasks import Task
from twin.model.units import SECONDS
from twin.simulate import cycle_lengths
from twin.simulate.preparation import LineSetup
from twin.study.calibration.statistics import Values
from twin.study.checking import Checker
from twin.study.second_opinion import SecondOpinion
from twin.study.verdicts import Judge

_SAMPLE, _LEAST_SAMPLE = 1000, 30
_BEYOND_THE_SAMPLE = 2
"""A long log may hold a time this many times the longest in the sample."""


@dataclass(frozen=True)
class ModelledTime:
    """A cycle with its repairs. `error` is that of the simulated mean, as a share of it.

    `repair_variance` is the part of `variance` that repairs add, and `repaired` the share of
    cycles that have one. Hardly any cycle outlasts `longest`.
    """

    mean: float
    error: float
    variance: float
    third_moment: float
    longest: float
    repair_variance: float = 0.0
    repaired: float = 0.0

    @classmethod
    def of_work(cls, mean: Estimate, cycles: Values) -> "ModelledTime":
        centred = cycles - cycles.mean()
        moments = float(np.mean(centred**2)), float(np.mean(centred**3))
        return cls(mean.mean, relative_error(mean), *moments, _BEYOND_THE_SAMPLE * cycles.max())

    def with_repairs(self, mtbf: float, repairs: Values) -> "ModelledTime":
        """Failures count as a Poisson stream in the working time, whose cumulants are known."""
        first, second, third = (float(np.mean(repairs**power)) / mtbf for power in (1, 2, 3))
        stretch = 1 + first
        return replace(
            self,
            mean=self.mean * stretch,
            variance=self.variance * stretch**2 + self.mean * second,
            third_moment=self.third_moment * stretch**3
            + 3 * self.variance * stretch * second
            + self.mean * third,
            longest=self.longest + _BEYOND_THE_SAMPLE * repairs.max(),
            repair_variance=self.mean * second,
            repaired=1 - math.exp(-self.mean / mtbf),
        )


def relative_error(estimate: Estimate) -> float:
    """The standard error behind a 95 % interval, as a share of the mean."""
    return (estimate.high - estimate.mean) / 2 / estimate.mean if estimate.mean else 0.0


class ModelledLine:
    """That of the scenario's proposal."""

    def __init__(self, scenario: Scenario, checker: Checker, budget: Budget) -> None:
        self.scenario, self.stations, self._budget = scenario, scenario.proposal, budget
        line = checker.line(self.stations, budget.share(0.4))
        self.line = checker.settle(line, budget.share(0.2))
        planned = max(station.coarse_time / station.copies for station in self.stations)
        self.opinion = SecondOpinion(scenario, self.line, planned, budget.share(0.8))
        self.judgement = self.opinion.qualify(Judge(scenario).line(self.line))
        if self.opinion.flow is None:
            stuck = any(check.stuck for check in self.line.checks)
            causes = " ".join([self.judgement.reason, *self.opinion.notes])
            error = NoLineError if stuck else LimitError
            raise error(f"The line could not be simulated, so nothing was compared. {causes}")
        self.flow = self.opinion.flow
        self.hour = float(SECONDS["h"] / SECONDS[scenario.unit])

    @property
    def output(self) -> float:
        """Per hour of running time."""
        return self.hour / self.flow.running_cycle_time.mean

    @property
    def output_error(self) -> float:
        return relative_error(self.flow.running_cycle_time)

    @cached_property
    def work_times(self) -> list[Estimate]:
        """Each station's mean cycle: exact where its times add up, and else as simulated."""
        plans = tuple(check.plan for check in self.line.checks)
        profiles = LineSetup(self.stations, plans, self.scenario.simulation.seed).profiles
        return [
            Estimate(*[float(profile.mean)] * 3) if profile.exact else flow.work_time
            for profile, flow in zip(profiles, self.flow.stations, strict=True)
        ]

    def mean_stay(self, position: int) -> float:
        """With repairs and blocking."""
        flow = self.flow.stations[position]
        cycles = (flow.working + flow.changeover) / (flow.work_time.mean or math.inf)
        return self.mean_time(position) + (flow.blocked / cycles if cycles else 0)

    def mean_time(self, position: int) -> float:
        """With repairs."""
        failures = self.stations[position].failures
        stretch = 1 + failures.mttr.mean / failures.mtbf.mean if failures else 1
        return self.work_times[position].mean * float(stretch)

    def utilisation(self, position: int, kind: LogKind) -> float:
        """The share of the running time that a log of this kind shows as visits."""
        flow = self.flow.stations[position]
        busy = flow.working + flow.changeover + flow.down + flow.blocked * (kind == "stays")
        return busy / (1 - flow.on_break)

    def worst_time(self, position: int) -> float | None:
        """Only a guaranteed one."""
        check = self.line.checks[position]
        return float(check.worst_time) if check.guaranteed and check.worst_time else None

    @cached_property
    def times(self) -> list[ModelledTime]:
        return [self._time(position) for position in range(len(self.stations))]

    def _time(self, position: int) -> ModelledTime:
        station, check = self.line.pairs[position]
        share = self._budget.share(1 / (len(self.stations) - position), at_least=1)
        cycles = self._sample(station.following(check.plan), check.plan, share.share(0.7))
        time = ModelledTime.of_work(self.work_times[position], cycles)
        if station.failures is None or not station.failures.mttr.mean:
            return time
        workshop = Station("", (Task.manual("repair", station.failures.mttr),))
        repairs = self._sample(workshop.following(None), None, share)
        repairs *= float(station.failures.mttr.mean / Fraction(repairs.mean()))
        return time.with_repairs(float(station.failures.mtbf.mean), repairs)

    def _sample(self, station: Station, plan: Plan | None, budget: Budget) -> Values:
        """For the shape of a time. Its mean is known more precisely."""
        seed = self.scenario.simulation.seed
        lengths = cycle_lengths(station, plan, seed=seed, cycles=_SAMPLE, budget=budget)
        if len(lengths) < _LEAST_SAMPLE:
            lengths = cycle_lengths(station, plan, seed=seed, cycles=_LEAST_SAMPLE)
        return np.array(lengths)
