"""Phase 2 for one station: plan it if need be, build its automata, and search them."""

import time
from collections.abc import Iterable, Sequence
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
from twin.check.templates.station_model import GETS_STUCK, StationModel, station_model
from twin.check.witness import read_witness
from twin.check.workload import Workload
from twin.model.budget import Budget
from twin.model.outcomes import CycleTimes, StationCheck, Transformation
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
    # In a single order, a task that lacks its machine would hold up tasks that need not wait.
    one_order_will_do = not work.order_matters and all(work.routes.values())
    chosen = transformation or ("reduced" if one_order_will_do else "isomorphic")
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
            return self._undecided(work, "No time was left to search it.")
        if not bounds.fits_in_ticks(work):
            return self._undecided(work, "Its times or costs have too many digits; round them.")
        model = station_model(work, self.transformation, self.unit)
        try:
            *answers, stuck = self._ask(work, model)
        except KeyboardInterrupt:
            self.budget.interrupted.set()
            return self._undecided(work, "The search was interrupted.")
        if stuck.satisfied:
            check = self._with_witness(replace(self._open(""), plan=work.plan), work, model, stuck)
            explanation = explain_stuck(work, check.witness, check.witness_products[-1])
            return replace(check, proven=True, stuck=True, explanation=explanation)
        worsts, bests = answers[::2], answers[1::2]
        if notes := [a.note or "" for a in (*answers, stuck) if a.satisfied is None]:
            check = self._undecided(work, notes[0], [self._value(work, a) for a in worsts])
        else:
            times = [self._times(work, *pair) for pair in zip(worsts, bests, strict=True)]
            check = replace(self._timed(times), proven=True, plan=work.plan)
        return self._with_witness(check, work, model, max(worsts, key=_height))

    def _ask(self, work: Workload, model: StationModel) -> tuple[Answer, ...]:
        self.budget.refund(compile_kernels(self.budget.progress))
        return verify(
            model.network,
            [*(query.formula for pair in model.questions for query in pair), GETS_STUCK.formula],
            limits(self.budget, f"Checking station {self.station.name}"),
            traces=True,
            tolerance=self.tolerance / work.grid.tick,
        )

    def _value(self, work: Workload, answer: Answer) -> Fraction:
        return work.grid.time(_height(answer)[0])

    def _times(self, work: Workload, worst: Answer, best: Answer) -> CycleTimes:
        longest, shortest = self._value(work, worst), self._value(work, best)
        return CycleTimes(shortest, longest, longest, _height(worst)[1], _height(best)[1])

    def _with_witness(
        self, check: StationCheck, work: Workload, model: StationModel, answer: Answer
    ) -> StationCheck:
        witness, products = (
            read_witness(model, answer.trace, work.grid) if answer.trace else ((), ())
        )
        return replace(check, witness=witness, witness_products=products, states=answer.states)

    def _timed(self, products: Sequence[CycleTimes]) -> StationCheck:
        worst = max(products, key=lambda times: (times.worst, times.attained))
        return StationCheck(
            best_time=min(times.best for times in products),
            worst_time=worst.worst,
            worst_time_bound=max(times.worst_at_least for times in products),
            proven=False,
            guaranteed=self.station.guaranteed,
            transformation=self.transformation,
            attained=worst.attained,
            products=tuple(products),
        )

    def _open(self, explanation: str) -> StationCheck:
        check = self._timed(bounds.safe_times(self.work))
        return replace(
            check, best_time=None, worst_time=None, guaranteed=False, explanation=explanation
        )

    def _undecided(
        self, work: Workload, reason: str, seen: Sequence[Fraction] = ()
    ) -> StationCheck:
        """The longest cycle `seen` of each product raises the bound on its worst."""
        mixed_modes = self.station.mix and any(pool.changes_over for pool in work.pools.values())
        if not (bounds.never_stuck(work) or (work.plan is not None and not mixed_modes)):
            check = self._open(f"{reason} Whether it can get stuck is still open.")
            return replace(check, plan=work.plan)
        products = bounds.safe_times(work)
        if seen:
            products = _at_least(products, map(max, (t.worst_at_least for t in products), seen))
        return replace(self._timed(products), plan=work.plan, explanation=reason)

    def one_order(self) -> StationCheck:
        """The reduced transformation, forced on a station where order matters."""
        plan = serial_plan(self.work) if self.station.cell.planner == "best" else None
        check = self.search(Workload(self.station, plan))
        note = (
            "The reduced transformation was forced, and runs the tasks one at a time in a single "
            "order. Order matters at this station, so its real times may differ either way."
        )
        unproven = self._open(f"{note} {check.explanation or ''}".rstrip())
        return replace(
            unproven,
            best_time=check.best_time,
            worst_time=check.worst_time,
            products=_at_least(check.products, (t.worst_at_least for t in unproven.products)),
            plan=plan,
            states=check.states,
        )

    def best_plan(self) -> StationCheck:
        planning = plan_work(self.work, self.budget.share(_PLANNING_SHARE))
        if planning.plan is None:
            return self._without_plan() if planning.proven else self._open(PLAN_UNDECIDED)
        check = self.search(Workload(self.station, planning.plan))
        if self.station.mix and any(pool.changes_over for pool in self.work.pools.values()):
            # Changeovers between products come on top of what each plan was made for.
            least = [times.worst_at_least for times in bounds.safe_times(self.work)]
            return check if planning.proven else self._unproven(check, least)
        return self._against(planning, check)

    def _against(self, planning: Planning, check: StationCheck) -> StationCheck:
        """The checker confirms the solver's plan, or else one of the two is wrong."""
        if check.worst_time is None:
            return replace(check, dispute="The checker finds that the solver's plan gets stuck.")
        found = [times.worst for times in check.products]
        if check.proven and found == list(planning.bounds):
            return check
        for worst, bound in zip(found, planning.bounds, strict=True):
            if worst < bound or (check.proven and planning.proven and worst != bound):
                dispute = (
                    f"The checker finds {format_time(worst, self.unit)} for the best plan, "
                    f"but the solver that made it finds {format_time(bound, self.unit)}."
                )
                return replace(check, dispute=dispute)
        return self._unproven(check, planning.bounds)

    def _unproven(self, check: StationCheck, least: Sequence[Fraction]) -> StationCheck:
        """Another plan could come down to these times."""
        return replace(
            check,
            proven=False,
            stuck=False,
            worst_time_bound=max(least),
            products=_at_least(check.products, least),
            witness=() if check.stuck else check.witness,
            explanation=PLAN_UNPROVEN if check.proven else check.explanation,
        )

    def _without_plan(self) -> StationCheck:
        """The `priority` planner supplies an example of the steps that lead to a standstill."""
        example = self.search(Workload(self.station.following(None)))
        if not example.stuck:
            return replace(self._open(NO_PLAN), proven=True, stuck=True)
        explanation = f"{NO_PLAN} Take the tasks in their listed order, say. {example.explanation}"
        return replace(example, explanation=explanation)


def _height(answer: Answer) -> tuple[int, bool]:
    """The extreme found so far, in ticks, and whether it is attained."""
    return next(((e.value or 0, e.attained) for e in answer.extremes), (0, False))


def _at_least(products: Sequence[CycleTimes], least: Iterable[Fraction]) -> tuple[CycleTimes, ...]:
    return tuple(replace(t, worst_at_least=time) for t, time in zip(products, least, strict=True))
