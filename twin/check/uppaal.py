"""A checked station for UPPAAL users: its files, and verifyta's opinion of our answer."""

from collections.abc import Sequence
from dataclasses import replace

from twin.automata import verifyta
from twin.automata.answers import Extreme
from twin.automata.network import Network, Query
from twin.check.bounds import longest_possible
from twin.check.station import limits
from twin.check.templates.station_model import GETS_STUCK, StationModel, station_model
from twin.check.workload import Workload
from twin.model.budget import Budget
from twin.model.errors import LimitError
from twin.model.outcomes import StationCheck
from twin.model.stations import Station
from twin.model.units import Unit

UPPAAL_MAX_TICKS = 2**28
"""UPPAAL's clock bounds have 30 bits, and it adds them up."""


def checked_network(station: Station, check: StationCheck, unit: Unit) -> Network:
    """The network that was searched. Its queries end with those that confirm the answer."""
    work = _workload(station, check)
    model = station_model(work, check.transformation, unit)
    confirming = (
        Query(formula, f"Expected to be {'satisfied' if holds else 'not satisfied'}.")
        for formula, holds in _claims(work, model, check).items()
        if formula != GETS_STUCK.formula
    )
    return replace(model.network, queries=(*model.network.queries, *confirming))


def fits_uppaal(station: Station, check: StationCheck) -> bool:
    work = _workload(station, check)
    ticks = work.grid.ticks(max(longest_possible(work), station.coarse_time))
    return max(ticks, *map(work.cost_grid.ticks, work.cost_limits.values()), 0) <= UPPAAL_MAX_TICKS


def confirm(
    station: Station, check: StationCheck, unit: Unit, command: Sequence[str], budget: Budget
) -> StationCheck:
    """The same check, with a `dispute` if verifyta answers any claim otherwise."""
    work = _workload(station, check)
    model = station_model(work, check.transformation, unit)
    claims = _claims(work, model, check)
    subject = f"Station {station.name}"
    if not claims or not fits_uppaal(station, check):
        cause = check.explanation if not claims else "Its times have too many digits for UPPAAL."
        raise LimitError(f"{subject} cannot be confirmed with UPPAAL. {cause}")
    answers = verifyta.verify(model.network, list(claims), limits(budget, subject), command=command)
    for answer in answers:
        if answer.satisfied not in (None, claims[answer.formula]):
            found = "satisfied" if answer.satisfied else "not satisfied"
            dispute = f"UPPAAL finds `{answer.formula}` {found}, against the built-in checker."
            return replace(check, dispute=dispute)
    for answer in answers:
        if answer.satisfied is None:
            raise LimitError(f"{subject} was not confirmed by UPPAAL. {answer.note}")
    return check


def _workload(station: Station, check: StationCheck) -> Workload:
    return Workload(station.following(check.plan), check.plan)


def _claims(work: Workload, model: StationModel, check: StationCheck) -> dict[str, bool]:
    """Yes/no queries, with the answers that our own search implies."""
    if check.stuck:
        return {GETS_STUCK.formula: True} if check.witness else {}
    if not check.proven:
        return {}
    claims = {GETS_STUCK.formula: False}
    for (worst, best), times in zip(model.questions, check.products, strict=True):
        longest = Extreme(work.grid.ticks(times.worst), times.attained)
        shortest = Extreme(work.grid.ticks(times.best), times.best_attained)
        claims.update(verifyta.confirm_extreme(worst.formula, longest))
        claims.update(verifyta.confirm_extreme(best.formula, shortest))
    return claims
