"""Solves the plan model within a budget, and reads the plan off its start times."""

import math
from fractions import Fraction

from ortools.sat.python import cp_model

from twin.check.plans.model import PlanModel
from twin.check.workload import Workload
from twin.model.budget import Budget
from twin.model.plans import Plan


def find_best_plan(work: Workload, budget: Budget) -> tuple[Plan | None, Fraction, bool]:
    """For one product: the plan, a bound on all plans, and whether the answer is proven."""
    model = PlanModel(work)
    solver = cp_model.CpSolver()
    # One worker finds the same plan each time, and the simulation depends on the plan.
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 1 if model.changes_over else 0
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = budget.seconds_left
    budget.progress(f"Planning station {work.station.name}")
    status = budget.watch(lambda: solver.solve(model.cp), solver.stop_search)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    ticks = math.ceil(solver.best_objective_bound - 0.5) // model.scale if found else 0
    bound = work.grid.time(ticks)
    if not found:
        return None, bound, status == cp_model.INFEASIBLE
    proven = solver.value(model.length) // model.scale == ticks
    return _read_plan(solver, model), bound, proven


def _read_plan(solver: cp_model.CpSolver, model: PlanModel) -> Plan:
    cycle = model.cycles[0]
    jobs = [job for job in model.work.jobs if solver.value(model.taken[job])]
    free_from = {pool: [0] * pool.units for pool in model.work.pools.values()}
    steps = []
    for job in sorted(jobs, key=lambda job: solver.value(cycle.start[job])):
        ends = free_from[model.work.pool(job)]
        if job in model.on_unit:
            unit = [solver.value(literal) for literal in model.on_unit[job]].index(1)
        else:
            unit = [end <= solver.value(cycle.start[job]) for end in ends].index(True)
        ends[unit] = solver.value(cycle.end[job])
        steps.append(job.on(unit))
    return Plan(tuple(steps))
