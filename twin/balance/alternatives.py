"""Lists the assignments that are as good as a balanced one.

Moves and swaps lead cheaply from known lines to new ones. CP-SAT finds those that no such step
reaches, at first within a few stations at a time, and proves at the end that none is left.
"""

from collections import deque
from collections.abc import Iterator

from twin.balance.conditions import conditions_of
from twin.balance.copies.allowance import Allowance
from twin.balance.goal import Goal
from twin.balance.neighbours import FullLoads, Neighbourhood
from twin.balance.problem import Line, Problem
from twin.balance.verify import verify_assignment
from twin.model.budget import Budget
from twin.model.errors import LimitError
from twin.model.outcomes import Balance
from twin.model.precedence import topological_order
from twin.model.scenario import Assignment, Scenario


def optimal_assignments(
    scenario: Scenario, balance: Balance, budget: Budget
) -> Iterator[Assignment]:
    """Each assignment with the positions and copies of `balance` and no longer a cycle, once.

    `balance.assignment` comes first, then those that have a new critical station: a set of tasks
    that fills the cycle. The iterator ends only when it is proven that no more exist. If the
    budget ends before that, it raises `LimitError`.
    """
    stations, cycle_time = balance.size, balance.cycle_time
    copies = balance.copies or (1,) * len(balance.assignment)
    verify_assignment(scenario, balance.assignment, stations, cycle_time, copies)
    yield balance.assignment
    problem = Problem.of(scenario, conditions_of(scenario), len(copies))
    goal = Allowance(dict(enumerate(balance.copies))).any_line(problem, stations, cycle_time)
    exact = (count * cycle_time / problem.grid.tick for count in copies)
    full = [int(load) if load.denominator == 1 else load for load in exact]  # whole is faster
    lines = _Listing(goal, full, problem.line(balance.assignment), budget).others()
    order = topological_order(scenario.tasks)
    try:
        while not budget.spent:
            if (line := next(lines, None)) is None:
                return
            assignment = problem.assignment(line, order)
            verify_assignment(scenario, assignment, stations, cycle_time, copies)
            yield assignment
    except KeyboardInterrupt:
        budget.interrupted.set()
    raise _ended()


def _ended() -> LimitError:
    return LimitError("The search stopped before it had listed every optimal assignment.")


class _Listing:
    def __init__(self, goal: Goal, full: FullLoads, first: Line, budget: Budget) -> None:
        self.goal, self.full, self.first, self.budget = goal, full, first, budget
        self.known: dict[Line, None] = {}
        self.critical: dict[frozenset[int], None] = {}
        # The lines still to be looked at, from each known line in turn.
        self.critical_steps: deque[Iterator[Line]] = deque()
        self.all_steps: deque[Iterator[Line]] = deque()
        self.stretches = _stretches(goal.stations)
        self._add(first)

    def others(self) -> Iterator[Line]:
        while line := self._step_to_new_critical() or self._solve_for_new_critical():
            yield self._add(line)
        while True:
            while line := self._step_to_new_critical() or self._next(self.all_steps):
                yield self._add(line)
            if not (lines := self._solve()):
                return
            yield from (self._add(line) for line in lines if line not in self.known)

    def _add(self, line: Line) -> Line:
        self.known[line] = None
        self.critical |= dict.fromkeys(self._critical_stations(line))
        self.critical_steps.append(self._neighbours(line, critical=True))
        self.all_steps.append(self._neighbours(line, critical=False))
        return line

    def _neighbours(self, line: Line, *, critical: bool) -> Iterator[Line]:
        """As a generator, it costs nothing until its turn comes."""
        neighbourhood = Neighbourhood(self.goal.problem, self.full, line)
        for other in neighbourhood.lines(self.budget, critical=critical):
            if other not in self.known:
                yield other

    def _critical_stations(self, line: Line) -> list[frozenset[int]]:
        problem = self.goal.problem
        stations = zip(problem.stations(line), problem.loads(line), self.full, strict=True)
        return [frozenset(tasks) for tasks, load, full in stations if tasks and load == full]

    def _step_to_new_critical(self) -> Line | None:
        while line := self._next(self.critical_steps):
            if any(tasks not in self.critical for tasks in self._critical_stations(line)):
                return line
        return None

    def _next(self, sources: deque[Iterator[Line]]) -> Line | None:
        while sources and not self.budget.spent:
            if line := next(sources[0], None):
                return line
            sources.popleft()
        return None

    def _solve_for_new_critical(self) -> Line | None:
        from twin.balance.cpsat.enumeration import line_with_other_critical_station

        return line_with_other_critical_station(
            self.goal, self.full, self.critical, self.first, self.budget
        )

    def _solve(self) -> list[Line]:
        from twin.balance.cpsat.enumeration import other_lines, rearrangements

        latest = next(reversed(self.known))
        while not self.budget.spent and (stretch := next(self.stretches, None)):
            if found := rearrangements(self.goal, self.known, latest, stretch, self.budget):
                return found
        lines = other_lines(self.goal, self.known, self.budget)
        if lines is None:
            raise _ended()
        return lines


def _stretches(stations: int) -> Iterator[range]:
    """Overlapping runs of positions, the short ones first."""
    length = 4
    while length < stations:
        for first in range(0, stations - length // 2, length // 2):
            yield range(first, min(first + length, stations))
        length *= 2
