"""Evens out station loads by moving one task, or swapping two, at a time."""

from collections.abc import Iterator

from twin.balance.problem import Line, Problem
from twin.model.budget import Budget

SWEEPS = 12
REACH = 12  # in stations; it keeps a sweep of a long line cheap


def smooth(problem: Problem, line: Line, budget: Budget) -> Line:
    """Each step lowers the sum of squared loads, so it neither lengthens the cycle nor the line."""
    layout = _Layout(problem, line)
    for _ in range(SWEEPS):
        steps = sum(layout.relieve(task) for task in problem.tasks if not budget.spent)
        if not steps:
            break
    return problem.close_gaps(tuple(layout.line))


class _Layout:
    def __init__(self, problem: Problem, line: Line) -> None:
        self.problem = problem
        self.line = list(line)
        self.loads = problem.loads(line)
        self.stations: list[list[int]] = [[] for _ in self.loads]
        for task, position in enumerate(line):
            self.stations[position].append(task)

    def relieve(self, task: int) -> bool:
        """Takes the best legal step that puts the task on a lighter station, if there is one."""
        home = self.line[task]
        for _, position, partner in sorted(self._steps(task), key=lambda step: -step[0]):
            moves = {task: position} if partner is None else {task: position, partner: home}
            if all(self._legal(moved, moves) for moved in moves):
                for moved, destination in moves.items():
                    self._move(moved, destination)
                return True
        return False

    def _steps(self, task: int) -> Iterator[tuple[int, int, int | None]]:
        """The gain, the new position, and the task that comes back in exchange."""
        problem, home = self.problem, self.line[task]
        earlier = (self.line[before] for before in problem.predecessors[task])
        later = (self.line[after] for after in problem.successors[task])
        first = max(0, home - REACH, *earlier)
        last = min(len(self.loads) - 1, home + REACH, *later)
        for position in range(first, last + 1):
            difference = self.loads[home] - self.loads[position]
            for partner in (None, *self.stations[position]) if difference > 0 else ():
                shift = problem.times[task] - (0 if partner is None else problem.times[partner])
                if 0 < shift < difference:
                    yield shift * (difference - shift), position, partner

    def _legal(self, task: int, moves: dict[int, int]) -> bool:
        def at(other: int) -> int:
            return moves.get(other, self.line[other])

        problem, position = self.problem, moves[task]
        staying = [other for other in self.stations[position] if other not in moves]
        return (
            all(at(before) <= position for before in problem.predecessors[task])
            and all(at(after) >= position for after in problem.successors[task])
            and problem.fits(task, staying, position)
        )

    def _move(self, task: int, position: int) -> None:
        home, time = self.line[task], self.problem.times[task]
        self.stations[home].remove(task)
        self.stations[position].append(task)
        self.loads[home] -= time
        self.loads[position] += time
        self.line[task] = position
