"""The lines that lie one move, or one swap of two tasks, from a given line."""

from collections.abc import Iterator

from twin.balance.goal import Goal
from twin.balance.problem import Line
from twin.model.budget import Budget

REACH = 12  # in stations; it keeps the steps of a long line few

Step = dict[int, int]
"""The new position of each task that moves."""


class Neighbourhood:
    """Its lines lie within the goal's cycle, and end at the same position as the given one."""

    def __init__(self, goal: Goal, line: Line) -> None:
        self.problem, self.cycle, self.line = goal.problem, goal.cycle, line
        self.loads = self.problem.loads(line)
        self.stations = self.problem.stations(line)

    def lines(self, budget: Budget, *, critical: bool) -> Iterator[Line]:
        """If `critical`, only by steps that change a station whose load is or becomes the cycle."""
        for task in self.problem.tasks:
            if budget.spent:
                return
            for step, heaviest in self._steps(task):
                if (heaviest == self.cycle or not critical) and self._legal(step):
                    line = list(self.line)
                    for moved, position in step.items():
                        line[moved] = position
                    if max(line) == len(self.loads) - 1:
                        yield tuple(line)

    def _steps(self, task: int) -> Iterator[tuple[Step, int]]:
        """Those within the cycle, each with the largest load of its stations, before or after."""
        problem, loads, home = self.problem, self.loads, self.line[task]
        earlier = (self.line[before] for before in problem.predecessors[task])
        later = (self.line[after] for after in problem.successors[task])
        for to in range(
            max(0, home - REACH, *earlier), min(len(loads) - 1, home + REACH, *later) + 1
        ):
            if to == home:
                continue
            for partner in (None, *self.stations[to]) if to > home else (None,):
                shift = problem.times[task] - (0 if partner is None else problem.times[partner])
                heaviest = max(loads[home], loads[to], loads[home] - shift, loads[to] + shift)
                if heaviest <= self.cycle:
                    yield {task: to} if partner is None else {task: to, partner: home}, heaviest

    def _legal(self, step: Step) -> bool:
        def at(task: int) -> int:
            return step.get(task, self.line[task])

        problem = self.problem
        return all(
            all(at(before) <= to for before in problem.predecessors[task])
            and all(at(after) >= to for after in problem.successors[task])
            and problem.fits(task, [other for other in self.stations[to] if other not in step], to)
            for task, to in step.items()
        )
