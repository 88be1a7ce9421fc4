"""The master problem: an assignment with the shortest cycle that any schedule could have.

Under every planner, a station's worst time is at least that of its shortest schedule at maximum
times without changeovers. The model holds that schedule, with each station in a stretch of time of
its own. A cut then gives one exact set of tasks its checked time. It says nothing of larger sets,
since another task can shorten a cycle under `priority` and `any`, or by saving a changeover.
"""

import math
from collections import defaultdict
from itertools import islice, pairwise
from typing import NamedTuple

from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

from twin.balance.cpsat.assignment_model import AssignmentModel
from twin.balance.cpsat.running import quick_solver, solve_model
from twin.model.budget import Budget
from twin.study.rebalancing.equipment import Equipment
from twin.study.rebalancing.prices import Load, Origin, Prices


class Proposal(NamedTuple):
    """No line within the limit has a value below `bound`."""

    loads: list[Load] | None
    bound: int
    optimal: bool


class Master:
    """Minimises the pace in ticks, or else the moves from the prices' origin, within a pace."""

    def __init__(
        self, prices: Prices, stations: int, limit: int, fewest_moves: bool = False
    ) -> None:
        self.prices, self.stations, self.stretch = prices, stations, limit + 1
        self.tasks = prices.scenario.tasks
        self.assignment = AssignmentModel(prices.scenario, stations)
        self.cp = self.assignment.model
        self.cycle = self.cp.new_int_var(0, limit, "")
        self.places: dict[Equipment, list[int]] = defaultdict(list)
        for position in range(stations):
            self.places[prices.positions[position]].append(position)
            self._bound_loads(position)
        overlapping = [kind for kind in self.places if not kind.serial]
        if overlapping and prices.scenario.mix is None:
            self._schedule(overlapping)
        self.value = self.cycle
        if origin := prices.origin:
            moves = self._count_moves(origin)
            self.value = moves if fewest_moves else self.cycle
        self.cp.minimize(self.value)
        self._cuts = 0

    def propose(self, bound: int, limit: int, effort: float, budget: Budget) -> Proposal:
        """`bound` may only rise from call to call, and `limit` only fall."""
        self._add_cuts()
        self.cp.add_linear_constraint(self.value, bound, limit)
        answer = solve_model(self.cp, budget, quick_solver(effort, linear=True))
        if not answer.found:
            return Proposal(None, limit + 1 if answer.proven else bound, answer.proven)
        loads = list(map(frozenset, self.assignment.assignment(answer.solver)))
        loads += [frozenset()] * (self.stations - len(loads))
        proven = math.ceil(answer.solver.best_objective_bound - 0.5)
        return Proposal(loads, max(bound, proven), answer.proven)

    def _add_cuts(self) -> None:
        for (kind, load), check in islice(self.prices.known.items(), self._cuts, None):
            pace = check.pace_at_least(kind.work.station)
            ticks = self.stretch if check.stuck else self.prices.grid.ticks(pace)
            for position in self.places.get(kind, ()):
                at = {task.id: self.assignment.at(task.id, position) for task in self.tasks}
                exactly = [literal if id in load else ~literal for id, literal in at.items()]
                self.cp.add(self.cycle >= min(ticks, self.stretch)).only_enforce_if(exactly)
        self._cuts = len(self.prices.known)

    def _bound_loads(self, position: int) -> None:
        kind = self.prices.positions[position]
        ids = [task.id for task in self.tasks if task.id in kind.runnable]
        here = [self.assignment.at(id, position) for id in ids]
        for machine, units in ({None: 1} if kind.serial else kind.units).items():
            for loads in zip(*(kind.least_loads(id, machine) for id in ids), strict=True):
                self.cp.add(
                    LinearExpr.weighted_sum(here, loads) <= units * kind.copies * self.cycle
                )

    def _count_moves(self, origin: Origin) -> IntVar:
        moves = self.cp.new_int_var(0, int(min(origin.most_moves, len(self.tasks))), "")
        stays = [self.assignment.at(id, at) for id, at in sorted(origin.places)]
        self.cp.add(moves == len(self.tasks) - LinearExpr.sum(stays))
        return moves

    def _time(self) -> IntVar:
        return self.cp.new_int_var(0, self.stations * self.stretch, "")

    def _schedule(self, kinds: list[Equipment]) -> None:
        starts = {task.id: self._time() for task in self.tasks}
        ends = {task.id: self._time() for task in self.tasks}
        for task in self.tasks:
            at = [self.assignment.at(task.id, position) for position in range(self.stations)]
            opening = LinearExpr.weighted_sum(at, [p * self.stretch for p in range(self.stations)])
            able = [kind for kind in self.places if task.id in kind.runnable]
            least = min((kind.least_pace(task.id) for kind in able), default=0)
            self.cp.add(starts[task.id] >= opening)
            self.cp.add(ends[task.id] >= starts[task.id] + least)
            self.cp.add(ends[task.id] <= opening + self.cycle)
            for before in task.after:
                self.cp.add(ends[before] <= starts[task.id])
        for kind in kinds:
            holds: dict[str, list[IntervalVar]] = defaultdict(list)
            for id in kind.products[0]:
                self._run_task(kind, id, starts[id], ends[id], holds)
            for machine, intervals in holds.items():
                self.cp.add_cumulative(intervals, [1] * len(intervals), kind.units[machine])

    def _run_task(
        self,
        kind: Equipment,
        id: str,
        start: IntVar,
        end: IntVar,
        holds: dict[str, list[IntervalVar]],
    ) -> None:
        """By one of its routes, if it lies at a station of this kind."""
        routes = kind.products[0][id]
        picks = [self.cp.new_bool_var("") for _ in routes]
        self.cp.add(sum(picks) == sum(self.assignment.at(id, at) for at in self.places[kind]))
        for route, pick in zip(routes, picks, strict=True):
            times = [start, *(self._time() for _ in route[1:]), end]
            for need, (begins, next_begins) in zip(route, pairwise(times), strict=True):
                ticks = need.ticks // kind.copies
                self.cp.add(begins + ticks <= next_begins).only_enforce_if(pick)
                if ticks:
                    hold = self.cp.new_optional_fixed_size_interval_var(begins, ticks, pick, "")
                    holds[need.machine].append(hold)
