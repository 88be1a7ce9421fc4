"""The lines that lie one move, or one swap of two tasks, from a given line."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from twin.balance.problem import Line, Problem
from twin.model.budget import Budget

REACH = 12  # in stations; it keeps the steps of a long line few

Step = dict[int, int]
"""The new position of each task that moves."""

FullLoads = Sequence[int | Fraction]
"""For each position, the load that fills the cycle of all its copies."""


class Neighbourhood:
    """Its lines lie within the cycle, and end at the same position as the given one."""

    def __init__(self, problem: Problem, full: FullLoads, line: Line) -> None:
        self.problem, self.line = problem, line
        self.room = [most - load for most, load in zip(full, problem.loads(line), strict=True)]
        self.stations = self.problem.stations(line)

    def lines(self, budget: Budget, *, critical: bool) -> Iterator[Line]:
        """If `critical`, only by steps that change a station that is or becomes full."""
        for task in self.problem.tasks:
            if budget.spent:
                return
            for step, least_room in self._steps(task):
                if (least_room == 0 or not critical) and self._legal(step):
                    line = list(self.line)
                    for moved, position in step.items():
                        line[moved] = position
                    if max(line) == len(self.room) - 1:
                        yield tuple(line)

    def _steps(self, task: int) -> Iterator[tuple[Step, int | Fraction]]:
        """Those within the cycle, each with the least room at its stations, before or after."""
        problem, room, home = self.problem, self.room, self.line[task]
        earlier = (self.line[before] for before in problem.predecessors[task])
        later = (self.line[after] for after in problem.successors[task])
        for to in range(
            max(0, home - REACH, *earlier), min(len(room) - 1, home + REACH, *later) + 1
        ):
            if to == home:
                continue
            for partner in (None, *self.stations[to]) if to > home else (None,):
                shift = problem.times[task] - (0 if partner is None else problem.times[partner])
                least = min(room[home], room[to], room[home] + shift, room[to] - shift)
                if least >= 0:
                    yield {task: to} if partner is None else {task: to, partner: home}, least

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
