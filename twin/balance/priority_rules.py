"""The first lines: stations fill one by one, each time with the most urgent task that fits."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from twin.balance.bounds import windows
from twin.balance.goal import Goal, Incumbent
from twin.balance.problem import Line, Problem
from twin.balance.smoothing import smooth
from twin.model.budget import Budget

# Trial cycle times stop within one part in this many, however fine the ticks are.
RESOLUTION = 2000
FAIR = Fraction(21, 20)  # of the bound; past the time limit, such a cycle will do
TRIES = 5
LONG_LINE = 1500  # tasks; past this, the search gains more than a second rule in the same time

Rank = tuple[int, int]
"""The task with the lowest goes first."""


@dataclass(frozen=True)
class PriorityRule:
    """The task with the greatest weight goes first. A backward rule starts at the line's end."""

    weights: Sequence[int]
    backward: bool = False


def improve(incumbent: Incumbent, budget: Budget) -> None:
    """The first rule runs even on a spent budget, so that there is a line to return."""
    problem = incumbent.goal.problem
    long = problem.plain and len(problem.times) > LONG_LINE
    _apply(islice(_rules(problem), 1 if long else None), incumbent, budget)


def follow(hint: Line, incumbent: Incumbent, budget: Budget) -> None:
    """Takes the tasks in the order of a line that breaks some rule, and puts off those that do."""
    problem = incumbent.goal.problem
    pairs, scale = list(zip(hint, problem.times, strict=True)), max(problem.times) + 1
    rules = [PriorityRule([time - at * scale for at, time in pairs])]
    if not problem.positions_matter:
        rules.append(PriorityRule([time + at * scale for at, time in pairs], backward=True))
    _apply(rules, incumbent, budget)


def _apply(rules: Iterable[PriorityRule], incumbent: Incumbent, budget: Budget) -> None:
    goal = incumbent.goal
    for rule in rules:
        if incumbent.line is not None and budget.spent:
            return
        if goal.objective == "cycle":
            _bisect_cycle(incumbent, rule, budget)
        elif line := build_line(goal, rule, budget):
            incumbent.offer(line)
        if incumbent.proven or budget.spent:
            return


def build_line(goal: Goal, rule: PriorityRule, budget: Budget) -> Line | None:
    """A line within the goal's limits, if the rule finds one.

    A task that found its last allowed station taken goes first in the next try.
    """
    problem, ranks = goal.problem, _ranks(goal, rule)
    for number in range(1, TRIES + 1):
        line, left = _fill_stations(goal, ranks, rule.backward)
        if not left:
            return line
        stranded = [task for task in left if problem.allowed[task].bit_length() < goal.stations]
        if not stranded or budget.spent:
            break
        for task in stranded:
            ranks[task] = (-number, ranks[task][1])
    return None


def _fill_stations(goal: Goal, ranks: Sequence[Rank], backward: bool) -> tuple[Line, list[int]]:
    """The line counts only if the list, of tasks that were ready but found no place, is empty."""
    problem, rank = goal.problem, ranks.__getitem__
    before, after = problem.predecessors, problem.successors
    if backward:
        before, after = after, before
    waits = [len(tasks) for tasks in before]
    ready = sorted((task for task in problem.tasks if not waits[task]), key=rank)
    lengths = sorted(problem.times[task] for task in ready)
    line = [0] * len(waits)
    for position in range(goal.stations):
        for task in _fill_station(goal, position, ready, lengths):
            line[task] = position
            for follower in after[task]:
                waits[follower] -= 1
                if not waits[follower]:
                    insort(ready, follower, key=rank)
                    insort(lengths, problem.times[follower])
        if not ready:
            break
    last = max(line)
    return tuple(last - at if backward else at for at in line), ready


def _fill_station(goal: Goal, position: int, ready: list[int], lengths: list[int]) -> Iterator[int]:
    """Takes tasks out of `ready`, to which the caller adds those that they release.

    `lengths` are their times in order, which tell without a scan that none fits.
    """
    problem, room = goal.problem, goal.cycle
    times = problem.times
    taken: list[int] = []
    while lengths and lengths[0] <= room:
        for task in ready:
            if times[task] <= room and problem.fits(task, taken, position):
                break
        else:
            return
        ready.remove(task)
        del lengths[bisect_left(lengths, times[task])]
        room -= times[task]
        taken.append(task)
        yield task


def _ranks(goal: Goal, rule: PriorityRule) -> list[Rank]:
    """Where positions matter, the task whose last chance comes soonest goes before any weight."""
    if not goal.problem.positions_matter:
        return [(0, -weight) for weight in rule.weights]
    pairs = zip(windows(goal), rule.weights, strict=True)
    return [(window.bit_length(), -weight) for window, weight in pairs]


def _rules(problem: Problem) -> Iterator[PriorityRule]:
    """Ranked positional weight, the longest task, and their product."""
    directions = [(problem.tails, False)]
    if not problem.positions_matter:
        directions.append((problem.heads, True))
    for positional, backward in directions:
        products = [weight * time for weight, time in zip(positional, problem.times, strict=True)]
        for weights in (positional, problem.times, products):
            yield PriorityRule(weights, backward)


def _bisect_cycle(incumbent: Incumbent, rule: PriorityRule, budget: Budget) -> None:
    goal, best = incumbent.goal, None
    low, high = incumbent.bound, incumbent.value - 1
    while low <= high:
        if budget.spent and incumbent.line and incumbent.value <= FAIR * incumbent.bound:
            break
        trial = min((low + high) // 2, 2 * low)
        if line := build_line(goal.capped(trial), rule, budget):
            incumbent.offer(line)
            best, high = line, goal.value(line) - 1 - trial // RESOLUTION
        else:
            low = trial + 1 + trial // RESOLUTION
    if best and not incumbent.proven:
        incumbent.offer(smooth(goal.problem, best, budget))
