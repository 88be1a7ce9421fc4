"""Phase 2 for one station: plan it if need be, build its automata, and search them."""

import time
from dataclasses import replace
from fractions import Fraction

from twin.automata.answers import Answer, Limits
from twin.automata.checker import verify
from twin.automata.first_use import compile_kernels
from twin.check import bounds
from twin.check.plans import (
    NO_PLAN,
    PLAN_UNDECIDED,
    PLAN_UNPROVEN,
    Planning,
    plan_work,
    serial_plan,
)
from twin.check.stuck import explain_stuck
from twin.check.templates.station_model import (
    BEST_TIME,
    GETS_STUCK,
    StationModel,
    station_model,
)
from twin.check.witness import read_witness
from twin.check.workload import Workload
from twin.model.budget import Budget
from twin.model.outcomes import StationCheck, Transformation
from twin.model.stations import Station
from twin.model.units import Unit, format_time

_PLANNING_SHARE = 0.9


def check_station(
    station: Station,
    unit: Unit,
    budget: Budget,
    transformation: Transformation | None = None,
    tolerance: Fraction = Fraction(1, 1000),
) -> StationCheck:
    """The witness comes within `tolerance`, a time, of a worst case that is not attained."""
    work = Workload(station)
    chosen = transformation or ("isomorphic" if work.order_matters else "reduced")
    checking = _Checking(work, unit, budget, chosen, tolerance)
    if chosen == "reduced" and work.order_matters:
        return checking.one_order()
    if station.cell.planner == "best" and station.tasks:
        return checking.best_plan()
    return checking.search(work)


def limits(budget: Budget, subject: str) -> Limits:
    return Limits(
        deadline=time.monotonic() + budget.seconds_left,
        stop=budget.interrupted.is_set,
        progress=lambda message: budget.progress(f"{subject}: {message}"),
    )


class _Checking:
    def __init__(
        self,
        work: Workload,
        unit: Unit,
        budget: Budget,
        transformation: Transformation,
        tolerance: Fraction,
    ) -> None:
        self.work, self.station = work, work.station
        self.unit, self.budget = unit, budget
        self.transformation, self.tolerance = transformation, tolerance

    def search(self, work: Workload) -> StationCheck:
        if self.budget.spent:
            return self.undecided(work, "No time was left to search it.")
        if not bounds.fits_in_ticks(work):
            return self.undecided(work, "Its times or costs have too many digits; round them.")
        model = station_model(work, self.transformation, self.unit)
        formulas = [query.formula for query in (model.worst_time, BEST_TIME, GETS_STUCK)]
        try:
            self.budget.refund(compile_kernels(self.budget.progress))
            worst, best, stuck = verify(
                model.network,
                formulas,
                limits(self.budget, f"Checking station {self.station.name}"),
                traces=True,
                tolerance=self.tolerance / work.grid.tick,
            )
        except KeyboardInterrupt:
            self.budget.interrupted.set()
            return self.undecided(work, "The search was interrupted.")
        if stuck.satisfied:
            return self._stuck(work, model, stuck)
        if notes := [a.note or "" for a in (worst, best, stuck) if a.satisfied is None]:
            return self._partial(work, model, worst, notes[0])
        return self._exact(work, model, worst, best)

    def undecided(self, work: Workload, reason: str) -> StationCheck:
        safe = bounds.never_stuck(work) or work.plan is not None
        return StationCheck(
            best_time=bounds.shortest_possible(work) if safe else None,
            worst_time=bounds.longest_possible(work) if safe else None,
            worst_time_bound=bounds.worst_at_least(work),
            proven=False,
            guaranteed=safe and self.station.guaranteed,
            transformation=self.transformation,
            attained=False,
            plan=work.plan,
            explanation=reason if safe else f"{reason} Whether it can get stuck is still open.",
        )

    def _exact(
        self, work: Workload, model: StationModel, worst: Answer, best: Answer
    ) -> StationCheck:
        (longest,), (shortest,) = worst.extremes, best.extremes
        assert longest.value is not None and shortest.value is not None and worst.trace
        return StationCheck(
            best_time=work.grid.time(shortest.value),
            worst_time=work.grid.time(longest.value),
            worst_time_bound=work.grid.time(longest.value),
            proven=True,
            guaranteed=self.station.guaranteed,
            transformation=self.transformation,
            attained=longest.attained,
            best_attained=shortest.attained,
            plan=work.plan,
            witness=read_witness(model, worst.trace, work.grid),
            states=max(worst.states, best.states),
        )

    def _partial(
        self, work: Workload, model: StationModel, worst: Answer, note: str
    ) -> StationCheck:
        """The longest cycle seen so far raises the bound on the worst."""
        check = replace(self.undecided(work, note), states=worst.states)
        if worst.trace is None or not worst.extremes or worst.extremes[0].value is None:
            return check
        return replace(
            check,
            worst_time_bound=max(check.worst_time_bound, work.grid.time(worst.extremes[0].value)),
            witness=read_witness(model, worst.trace, work.grid),
        )

    def _stuck(self, work: Workload, model: StationModel, stuck: Answer) -> StationCheck:
        assert stuck.trace is not None
        witness = read_witness(model, stuck.trace, work.grid)
        return replace(
            self._open(explain_stuck(work, witness)),
            proven=True,
            stuck=True,
            plan=work.plan,
            witness=witness,
            states=stuck.states,
        )

    def _open(self, explanation: str) -> StationCheck:
        return StationCheck(
            best_time=None,
            worst_time=None,
            worst_time_bound=bounds.worst_at_least(self.work),
            proven=False,
            guaranteed=False,
            transformation=self.transformation,
            explanation=explanation,
        )

    def one_order(self) -> StationCheck:
        """The reduced transformation, forced on a station where order matters."""
        plan = serial_plan(self.work) if self.station.cell.planner == "best" else None
        check = self.search(Workload(self.station, plan))
        note = (
            "The reduced transformation was forced, and runs the tasks one at a time in a single "
            "order. Order matters at this station, so its real times may differ either way."
        )
        return replace(
            self._open(f"{note} {check.explanation or ''}".rstrip()),
            best_time=check.best_time,
            worst_time=check.worst_time,
            plan=plan,
            states=check.states,
        )

    def best_plan(self) -> StationCheck:
        planning = plan_work(self.work, self.budget.share(_PLANNING_SHARE))
        if planning.plan is None:
            return self._without_plan() if planning.proven else self._open(PLAN_UNDECIDED)
        return self._against(planning, self.search(Workload(self.station, planning.plan)))

    def _against(self, planning: Planning, check: StationCheck) -> StationCheck:
        """The checker confirms the solver's plan, or else one of the two is wrong."""
        bound = max(planning.bound, bounds.worst_at_least(self.work))
        worst = check.worst_time
        if check.stuck or worst is None:
            return replace(check, dispute="The checker finds that the solver's plan gets stuck.")
        if check.proven and (worst < bound or (planning.proven and worst != bound)):
            dispute = (
                f"The checker finds {format_time(worst, self.unit)} for the best plan, "
                f"but the solver that made it finds {format_time(bound, self.unit)}."
            )
            return replace(check, dispute=dispute)
        if check.proven and worst > bound:
            return replace(check, proven=False, worst_time_bound=bound, explanation=PLAN_UNPROVEN)
        return replace(check, worst_time_bound=bound)

    def _without_plan(self) -> StationCheck:
        """The `priority` planner supplies an example of the steps that lead to a standstill."""
        example = self.search(Workload(self.station.following(None)))
        check = replace(self._open(NO_PLAN), proven=True, stuck=True)
        if not example.stuck:
            return check
        explanation = f"{NO_PLAN} Take the tasks in their listed order, say. {example.explanation}"
        return replace(check, witness=example.witness, explanation=explanation)
