"""Hands a goal to the back ends, the cheapest first, until it is proven or the time is up."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from twin.balance import priority_rules
from twin.balance.bounds import lower_bound
from twin.balance.goal import Incumbent
from twin.model.budget import Budget

BackEnd = Callable[[Incumbent, Budget], None]
"""Starts from the incumbent's line and bound, and improves either as soon as it can.

It leaves alone a problem that it cannot handle. Unless the budget stops it, the lines that it
offers depend neither on the clock nor on the number of jobs.
"""

MOST_SEARCHED = 20_000  # tasks; the search has tables with a bit for each pair of them
WORTH_RELAXING = 4.0  # seconds; with less, CP-SAT cannot spare the time that loading numba takes


def _search(incumbent: Incumbent, budget: Budget) -> None:
    goal, problem = incumbent.goal, incumbent.goal.problem
    if goal.objective == "any line" or not problem.work or len(problem.times) > MOST_SEARCHED:
        return
    if problem.plain or budget.seconds_left >= WORTH_RELAXING:
        from twin.balance.search import improve

        improve(incumbent, budget)
    if incumbent.hint and not incumbent.proven:
        priority_rules.follow(incumbent.hint, incumbent, budget)


def _refute(incumbent: Incumbent, budget: Budget) -> None:
    """A conflict between a few rules shows sooner than the search is loaded, let alone compiled."""
    from twin.balance.cpsat.relaxation import refutes

    if refutes(incumbent.goal, budget):
        incumbent.raise_bound(incumbent.goal.ceiling + 1)


def _cp_sat(incumbent: Incumbent, budget: Budget) -> None:
    from twin.balance.cpsat import improve

    improve(incumbent, budget)


EXACT_BACK_ENDS: tuple[BackEnd, ...] = (_search, _cp_sat)


def solve(incumbent: Incumbent, budget: Budget) -> Incumbent:
    with interruptible(budget):
        incumbent.raise_bound(lower_bound(incumbent.goal))
        if not incumbent.proven:
            priority_rules.improve(incumbent, budget)
        stranded = incumbent.line is None and not incumbent.goal.problem.plain
        for back_end in (_refute, *EXACT_BACK_ENDS) if stranded else EXACT_BACK_ENDS:
            if not incumbent.proven and not budget.spent:
                back_end(incumbent, budget)
    return incumbent


@contextmanager
def interruptible(budget: Budget) -> Iterator[None]:
    """Ctrl-C ends the block and spends the budget."""
    try:
        yield
    except KeyboardInterrupt:
        budget.interrupted.set()
