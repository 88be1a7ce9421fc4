"""Phase 1: tasks onto stations, by their coarse times.

A scenario becomes a `Problem` in ticks and indices, a `Goal` says what to minimise, back ends
improve an `Incumbent` until its bound meets its line, and the line is verified on the way out.
Where stations may have parallel copies, `copies` leads the search.
"""

from twin.balance import stages
from twin.balance.alternatives import optimal_assignments
from twin.balance.copies.allowance import Allowance
from twin.balance.copies.stages import balance_with_copies
from twin.model.budget import Budget
from twin.model.outcomes import Balance
from twin.model.scenario import Scenario

__all__ = ["balance_line", "optimal_assignments"]


def balance_line(scenario: Scenario, budget: Budget, *, tighten: bool = True) -> Balance:
    """As `stages.balance_line`, with every parallel copy counted as a station.

    Among equally good lines, it prefers the one with the fewest copies.
    """
    has_target = scenario.station_limit is not None or scenario.takt_to_keep is not None
    if has_target and Allowance.of(scenario).most > 1:
        return balance_with_copies(scenario, budget, tighten=tighten)
    return stages.balance_line(scenario, budget, tighten=tighten)
