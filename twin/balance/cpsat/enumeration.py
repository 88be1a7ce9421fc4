"""Asks CP-SAT for lines that differ from those already known."""

import math
from collections.abc import Collection
from dataclasses import replace

from ortools.sat.python.cp_model import CpModel, CpSolverSolutionCallback

from twin.balance.bounds import windows
from twin.balance.cpsat.constraints import BASE, add_line
from twin.balance.cpsat.running import quick_solver, solve_model
from twin.balance.cpsat.variables import OutOfTimeError, Variables, while_time
from twin.balance.goal import Goal
from twin.balance.neighbours import FullLoads
from twin.balance.problem import Line
from twin.model.budget import Budget

# For the searches that may give up, since they decide only how soon a line comes.
EFFORT = 0.2
MOST_PLACEMENTS = 10_000
REARRANGEMENTS = 8


def other_lines(goal: Goal, known: Collection[Line], budget: Budget) -> list[Line] | None:
    """Lines on all of the goal's stations. An empty list proves that no more exist.

    None if the budget ended first. Each call needs a model that excludes all known lines, so it
    brings up to as many new ones.
    """
    return _enumerate(goal, known, len(known), math.inf, budget)


def rearrangements(
    goal: Goal, known: Collection[Line], start: Line, stretch: range, budget: Budget
) -> list[Line]:
    """A few new lines that differ from `start` only within a stretch of positions."""
    free = (1 << stretch.stop) - (1 << stretch.start)
    allowed = tuple(
        bits & (free if at in stretch else 1 << at)
        for bits, at in zip(goal.problem.allowed, start, strict=True)
    )
    narrow = replace(goal, problem=replace(goal.problem, allowed=allowed))
    return _enumerate(narrow, known, REARRANGEMENTS, EFFORT, budget) or []


def _enumerate(
    goal: Goal, known: Collection[Line], most: int, effort: float, budget: Budget
) -> list[Line] | None:
    model = CpModel()
    try:
        variables = _add_full_line(model, goal, budget)
        for line in while_time(known, budget):
            if all(task in variables.placed[at] for task, at in enumerate(line)):
                model.add_bool_or(~variables.placed[at][task] for task, at in enumerate(line))
    except OutOfTimeError:
        return None
    variables.hint(model, next(iter(known)))
    solver, collector = quick_solver(effort), _Collector(variables, most)
    solver.parameters.enumerate_all_solutions = True
    answer = solve_model(model, budget, solver, collector)
    return collector.lines if collector.lines or answer.proven else None


def line_with_other_critical_station(
    goal: Goal, full: FullLoads, known: Collection[frozenset[int]], start: Line, budget: Budget
) -> Line | None:
    """A line in which some other set of tasks fills the cycle, if a short search finds one."""
    if goal.cycle >= BASE or sum(map(int.bit_count, windows(goal))) > MOST_PLACEMENTS:
        return None
    model, times = CpModel(), goal.problem.times
    try:
        variables = _add_full_line(model, goal, budget)
        chosen = [model.new_bool_var("") for _ in variables.placed]
        model.add_exactly_one(chosen)
        for at, placed in while_time(enumerate(variables.placed), budget):
            filled = min(math.ceil(full[at]), goal.cycle + 1)
            model.add(variables.load(at, times) >= filled).only_enforce_if(chosen[at])
            model.add_bool_or([~chosen[at], *placed.values()])  # in case the cycle is 0
            for tasks in (tasks for tasks in known if placed.keys() >= tasks):
                # A full station differs by lacking one of them, or by a further task of no time.
                lacks = [~placed[task] for task in sorted(tasks)]
                adds = [placed[task] for task in placed if not times[task] and task not in tasks]
                model.add_bool_or([~chosen[at], *lacks, *adds])
    except OutOfTimeError:
        return None
    variables.hint(model, start)
    answer = solve_model(model, budget, quick_solver(EFFORT))
    return variables.line(answer.solver) if answer.found else None


def _add_full_line(model: CpModel, goal: Goal, budget: Budget) -> Variables:
    variables = add_line(model, goal, budget)
    model.add_bool_or(variables.placed[-1].values())
    return variables


class _Collector(CpSolverSolutionCallback):
    def __init__(self, variables: Variables, most: int) -> None:
        super().__init__()
        self.variables, self.most = variables, most
        self.lines: list[Line] = []

    def on_solution_callback(self) -> None:
        if len(self.lines) < self.most:
            self.lines.append(self.variables.line(self))
        if len(self.lines) == self.most:
            self.stop_search()
