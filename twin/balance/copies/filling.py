"""Quick lines: each position in turn takes the number of copies that it can fill best."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from twin.balance.bounds import windows
from twin.balance.copies.aim import Aim, Standing
from twin.balance.problem import Line
from twin.model.budget import Budget

RESOLUTION = 2000  # trial cycles stop within one part in this many
FIRST_STEP = Fraction(1, 32)
RETREATS = (0, 20, 60, 200)  # by round
NOISE = 0.3
THRIFT = (4, 2, 1, 0)


@dataclass(frozen=True)
class Rule:
    """The heaviest task goes first. To fill a position, `retreats` tasks may be taken back."""

    weights: list[float]
    backward: bool
    retreats: int


def improve(standing: Standing, number: int, budget: Budget) -> None:
    """One round. The first goes on past the budget until the stations or the cycle are fair."""
    aim = standing.aim
    urgent = not number and aim.objective != "added"
    for rule in _rules(aim, number):
        if aim.objective == "cycle":
            _bisect_cycle(standing, rule, budget, urgent)
        else:
            for thrift in THRIFT if aim.objective == "added" else (0,):
                if line := _Filling(aim, rule).line(thrift, Budget() if urgent else budget):
                    standing.offer(line)
        if standing.proven or budget.spent:
            return
        urgent = False


def _rules(aim: Aim, number: int) -> Iterator[Rule]:
    """By positional weight and by time. Later rounds look harder, and blur the weights."""
    problem, rng = aim.problem, random.Random(number)
    retreats = RETREATS[min(number, len(RETREATS) - 1)]
    directions = [(problem.tails, False)]
    if not (problem.positions_matter or aim.allowance.fixed):
        directions.append((problem.heads, True))
    for positional, backward in directions:
        for weights in (positional, problem.times):
            noise, top = NOISE * (number > 1), max(weights) or 1
            yield Rule([w / top * (1 + noise * rng.random()) for w in weights], backward, retreats)


def _bisect_cycle(standing: Standing, rule: Rule, budget: Budget, urgent: bool) -> None:
    """Trials move away from the bound in growing steps, since the best cycle tends to be near."""
    aim, low, step = standing.aim, standing.bound, FIRST_STEP
    while low <= (high := standing.to_beat) and (urgent or not budget.spent):
        trial = aim.midway(low, min(high, low * (1 + step)))
        if line := _Filling(aim.capped(trial), rule).line(0, Budget() if urgent else budget):
            standing.offer(line)
            urgent = False
        if standing.value > trial:
            low, step = aim.above(trial + trial / RESOLUTION), 2 * step
        elif standing.value - low < low / RESOLUTION:
            return


class _Filling:
    def __init__(self, aim: Aim, rule: Rule) -> None:
        self.aim, self.problem, self.rule = aim, aim.problem, rule
        before, self.after = self.problem.predecessors, self.problem.successors
        if rule.backward:
            before, self.after = self.after, before
        self.waits = [len(tasks) for tasks in before]
        last_chances = [0] * len(before)
        if self.problem.positions_matter:
            last_chances = [window.bit_length() for window in windows(aim.relaxed)]
        pairs = zip(last_chances, rule.weights, strict=True)
        self.urgency = [(-last, weight) for last, weight in pairs].__getitem__
        self.ready = [task for task in self.problem.tasks if not self.waits[task]]

    def line(self, thrift: int, budget: Budget) -> Line | None:
        """A position takes no further copy once it idles at most `thrift` times the average."""
        aim, line = self.aim, [0] * len(self.waits)
        work, stations = self.problem.work, aim.stations
        for position in range(aim.positions):
            if stations <= 0 or budget.spent:
                break
            self.ready.sort(key=self.urgency)
            idle = max(Fraction(0), aim.cycle - Fraction(work, stations))
            copies, tasks = self._best_copies(position, stations, aim.cycle - thrift * idle)
            stations -= copies
            for task in tasks:
                line[task] = position
                work -= self.problem.times[task]
                self.ready.remove(task)
                self.ready += self._release(task)
            if not self.ready:
                return tuple(position - at if self.rule.backward else at for at in line)
        return None

    def _best_copies(self, position: int, most: int, enough: Fraction) -> tuple[int, list[int]]:
        options = self.aim.allowance.options(position)
        best, busiest = (options.start, list[int]()), Fraction(-1)
        for copies in range(options.start, min(options.stop, most + 1)):
            load, tasks = self._fullest(position, self.aim.capacity(copies))
            if tasks and (busy := Fraction(load, copies)) > busiest:
                best, busiest = (copies, tasks), busy
                if busy >= enough:
                    break
        return best

    def _fullest(self, position: int, capacity: int) -> tuple[int, list[int]]:
        """Depth first, so that the first load is that of the most urgent tasks."""
        times, taken = self.problem.times, list[int]()
        best, load, retreats = (0, list[int]()), 0, self.rule.retreats
        choices = [self.ready.copy()]
        while True:
            while left := choices[-1]:
                task = left.pop()
                if load + times[task] <= capacity and self.problem.fits(task, taken, position):
                    taken.append(task)
                    load += times[task]
                    choices.append(sorted(left + self._release(task), key=self.urgency))
            if load > best[0] or not best[1]:
                best = load, taken.copy()
            if load == capacity or not retreats or not taken:
                break
            retreats -= 1
            choices.pop()
            load -= times[taken[-1]]
            self._take_back(taken.pop())
        for task in taken:
            self._take_back(task)
        return best

    def _release(self, task: int) -> list[int]:
        for follower in self.after[task]:
            self.waits[follower] -= 1
        return [follower for follower in self.after[task] if not self.waits[follower]]

    def _take_back(self, task: int) -> None:
        for follower in self.after[task]:
            self.waits[follower] += 1
