"""Turns a goal into trials: one for the fewest stations, and a series for the shortest cycle."""

import math
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor

from twin.balance.goal import Incumbent
from twin.balance.problem import Line, Problem, station_count
from twin.balance.search.first_use import load_kernels
from twin.balance.search.graph import Graph
from twin.balance.search.trial import SHORTEST_TURN, Trial, Turn
from twin.balance.search.worker import Finding
from twin.model.budget import Budget

# In bytes. The trees get what the tables leave. With Python itself, all stays within 2 GB.
SHARED_MEMORY = 1200 << 20
BEAM_MEMORY = 400 << 20

# A search without the rules, or on rounded times, hands over after about half a second. A limit
# by the clock would give what follows a different start on every run.
RELAXED_EFFORT = 40_000_000
ROUNDED_PASSES = 2

FIRST_ALLOWANCE = 400_000
GROWTH = 3
PAUSED_TRIALS = 3


def improve(incumbent: Incumbent, budget: Budget) -> None:
    """Rules are left out. That leaves the bounds true, and a line counts if it keeps them."""
    goal = incumbent.goal
    load_kernels(budget)
    with ThreadPoolExecutor(max(1, budget.jobs)) as pool:
        for step, effort in _passes(goal.problem):
            if incumbent.proven or budget.spent:
                return
            search = _Search(incumbent, Graph.of(goal.problem, step), budget, pool, effort)
            if goal.objective == "stations":
                _fewest_stations(search)
            else:
                _ShortestCycle(search).run()


def _passes(problem: Problem) -> Iterator[tuple[int, float]]:
    """The step to which each rounds the times down, and its effort."""
    for step in problem.common_steps[:ROUNDED_PASSES]:
        yield step, RELAXED_EFFORT
    yield 1, math.inf if problem.plain else RELAXED_EFFORT


class _Search:
    """What the trials of one goal share."""

    def __init__(
        self, incumbent: Incumbent, graph: Graph, budget: Budget, pool: Executor, effort: float
    ) -> None:
        self.incumbent, self.graph = incumbent, graph
        self._budget, self._pool, self._effort_left = budget, pool, effort

    @property
    def over(self) -> bool:
        return self.incumbent.proven or self._effort_left <= 0 or self._budget.spent

    def play_round(self, trial: Trial, stations: int, others: Iterable[Trial] = ()) -> Line | None:
        free_bytes = SHARED_MEMORY - self.graph.bytes
        free_bytes -= sum(each.bytes for each in (trial, *others))
        line = trial.play_round(stations, self._run, free_bytes)
        if line and self.incumbent.goal.problem.keeps_rules(line):
            self.incumbent.offer(line)
        elif line:
            self.incumbent.hint = line
        return line

    def _run(self, turns: Sequence[Turn], stations: int) -> Iterable[Finding]:
        def take(turn: Turn) -> Finding:
            worker, effort = turn
            return Finding() if self._budget.spent else worker.work(stations, effort)

        effort = sum(effort for _, effort in turns)
        self._effort_left -= effort
        worth_threads = self._budget.jobs > 1 and effort > 4 * SHORTEST_TURN
        return self._pool.map(take, turns) if worth_threads else map(take, turns)


def _fewest_stations(search: _Search) -> None:
    """Asks for one station fewer after each line. The trial keeps all that it has learned."""
    incumbent, graph = search.incumbent, search.graph
    trial = Trial(graph, incumbent.goal.cycle // graph.step, BEAM_MEMORY)
    stations = min(incumbent.value - 1, len(graph.times))
    incumbent.raise_bound(trial.bound)
    while incumbent.bound <= stations and not search.over and not trial.stuck:
        if line := search.play_round(trial, stations):
            stations = station_count(line) - 1
        incumbent.raise_bound(trial.bound)


class _ShortestCycle:
    """Bisects from `low` to `high`, in the graph's steps, in sweeps of growing effort per trial.

    A trial that stays undecided does not hold up the sweep. It goes on in the next one.
    """

    def __init__(self, search: _Search) -> None:
        incumbent, graph = search.incumbent, search.graph
        self.search = search
        self.stations = min(incumbent.goal.stations, len(graph.times))
        self.low = incumbent.bound // graph.step
        self.high = (incumbent.value - 1) // graph.step
        self.allowance = FIRST_ALLOWANCE
        self.paused: dict[int, Trial] = {}
        self.stuck = False

    @property
    def over(self) -> bool:
        return self.low > self.high or self.stuck or self.search.over

    def run(self) -> None:
        while not self.over:
            stale = [cycle for cycle, trial in self.paused.items() if not self._current(trial)]
            for cycle in stale:
                del self.paused[cycle]
            self._sweep()
            self.allowance *= GROWTH

    def _current(self, trial: Trial) -> bool:
        """Whether the last sweep came by."""
        return trial.spent * GROWTH >= self.allowance

    def _sweep(self) -> None:
        """Bisects up to the first undecided trial, and then closes in from above and below."""
        hard = self.low
        while not self.over and self._decide(hard := (self.low + self.high) // 2):
            pass
        floor = hard + 1
        while not self.over and floor <= self.high:
            if not self._decide(cycle := self.high - (self.high - floor) // 4):
                floor = cycle + 1
            floor = max(floor, self.low)
        while not self.over and self.low < hard <= self.high:
            if not self._decide(self.low + (hard - self.low) // 4):
                break

    def _decide(self, cycle: int) -> bool:
        search, step = self.search, self.search.graph.step
        trial = self.paused.pop(cycle, None)
        trial = trial or Trial(search.graph, cycle, BEAM_MEMORY // (PAUSED_TRIALS + 1))
        while trial.bound <= self.stations:
            if trial.spent >= self.allowance or trial.stuck or search.over:
                self.stuck = trial.stuck and cycle == self.high
                if len(self.paused) < PAUSED_TRIALS:
                    self.paused[cycle] = trial
                return False
            if line := search.play_round(trial, self.stations, self.paused.values()):
                self.high = min(cycle - 1, (search.incumbent.goal.value(line) - 1) // step)
                break
        else:
            self.low = cycle + 1
            search.incumbent.raise_bound(self.low * step)
        self.paused = {at: each for at, each in self.paused.items() if self.low <= at <= self.high}
        return True
