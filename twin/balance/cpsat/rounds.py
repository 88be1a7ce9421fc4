"""Runs CP-SAT in rounds of growing effort.

The solver's own workers race each other, so which optimal line wins differs from run to run.
Here a round's attempts run side by side too, but their findings count in a fixed order.
"""

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import count

from twin.balance.bounds import windows
from twin.balance.cpsat.attempt import Attempt, Finding
from twin.balance.cpsat.running import POLL_SECONDS
from twin.balance.goal import Incumbent
from twin.balance.problem import station_count
from twin.model.budget import Budget

FIRST_EFFORT = 0.1
GROWTH = 2
REACH = 2  # in stations

# A model with more task-position pairs takes much memory and overruns its time limit.
# It is built only where there is no line at all.
MOST_PLACEMENTS = 100_000


def improve(incumbent: Incumbent, budget: Budget) -> None:
    for number in count():
        if incumbent.proven or budget.spent or _too_large(incumbent):
            return
        _run_round(incumbent, _attempts(incumbent, number), budget)


def _too_large(incumbent: Incumbent) -> bool:
    placements = sum(map(int.bit_count, windows(incumbent.goal.capped(incumbent.value - 1))))
    return incumbent.line is not None and placements > MOST_PLACEMENTS


def _attempts(incumbent: Incumbent, number: int) -> list[Attempt]:
    """A low cap narrows the windows and may raise the bound; a high one finds lines sooner.

    Every other round begins at the best line, and the rounds between look elsewhere. One
    attempt stays close to the best line, or in turn to the search's, which ignores the rules.
    """
    low, high = incumbent.bound, min(incumbent.value - 1, 2 * incumbent.bound)
    plans = dict.fromkeys([(low, False), (high, False), ((low + high) // 2, False), (high, True)])
    effort = FIRST_EFFORT * GROWTH ** min(number, 30)
    start = None if number % 2 else incumbent.line or incumbent.hint
    attempts = [
        Attempt(incumbent.goal.capped(cap), low, effort, number, linear, start)
        for cap, linear in plans
    ]
    centre = incumbent.line if number % 2 else incumbent.hint or incumbent.line
    if centre and station_count(centre) > 2 * REACH + 1:
        attempts.insert(
            0, Attempt(incumbent.goal.capped(high), low, effort, number, False, centre, REACH)
        )
    return attempts


def _run_round(incumbent: Incumbent, attempts: Sequence[Attempt], budget: Budget) -> None:
    """The solvers run off this thread, which stays free to notice Ctrl-C."""
    own = replace(budget, interrupted=threading.Event())
    with ThreadPoolExecutor(max(1, budget.jobs)) as pool:
        futures = [pool.submit(attempt.run, own) for attempt in attempts]
        try:
            for future in futures:
                while not future.done() and not budget.spent:
                    wait([future], POLL_SECONDS)
                if budget.spent:
                    break
                _record(incumbent, future.result())
                if incumbent.proven:
                    break
        except KeyboardInterrupt:
            budget.interrupted.set()
        finally:
            own.interrupted.set()
    for future in futures:
        if not incumbent.proven:
            _record(incumbent, future.result())


def _record(incumbent: Incumbent, finding: Finding) -> None:
    if finding.line is not None:
        incumbent.offer(finding.line)
    incumbent.raise_bound(finding.bound)
