"""Asks CP-SAT whether a line with copies lies within given limits."""

import math

from ortools.sat.python.cp_model import IntVar, LinearExpr

from twin.balance.copies.aim import Aim, Standing
from twin.balance.copies.allowance import copies_for
from twin.balance.cpsat import AssignmentModel, solve_model
from twin.balance.cpsat.constraints import BASE, add_sum_limit
from twin.balance.cpsat.rounds import FIRST_EFFORT, GROWTH
from twin.balance.cpsat.running import quick_solver
from twin.model.budget import Budget
from twin.model.scenario import Scenario


def improve(scenario: Scenario, standing: Standing, number: int, budget: Budget) -> None:
    """One round: a bisection, in which a question left open sends the next one higher."""
    aim, low = standing.aim, standing.bound
    effort = FIRST_EFFORT * GROWTH ** min(number, 30)
    while low <= standing.to_beat and not budget.spent:
        trial = aim.midway(low, standing.to_beat)
        lines = _Model(scenario, aim.capped(trial)).lines
        if not number % 2:
            lines.hint(aim.problem.assignment(standing.layout.line, scenario.tasks))
        answer = solve_model(lines.model, budget, quick_solver(effort, number))
        if answer.found:
            standing.offer(aim.problem.line(lines.assignment(answer.solver)))
            continue
        if answer.proven:
            standing.refute(trial)
        low = aim.above(trial)
        if not answer.proven and low < standing.to_beat:
            low = standing.to_beat


class _Model:
    """`copies[position][count]` is true where it has so many. Past the line's end, none is."""

    def __init__(self, scenario: Scenario, aim: Aim) -> None:
        self.aim, self.lines = aim, AssignmentModel(scenario, aim.positions)
        self.model = model = self.lines.model
        self.copies = [
            {count: model.new_bool_var("") for count in aim.allowance.options(at)}
            for at in range(aim.positions)
        ]
        self.up_to = [copies_for(work, aim.cycle) for work in aim.problem.heads]
        self.onwards = [copies_for(work, aim.cycle) for work in aim.problem.tails]
        size, reached = model.new_constant(0), model.new_constant(1)
        for at, copies in enumerate(self.copies):
            placed = [self.lines.at(ids[0], at) for ids in aim.problem.members]
            reached = self._add_reached(reached, placed, copies)
            size = self._add_size(size, placed, copies)
            self._add_load(placed, copies)
        if aim.added is not None:
            added = [(k - min(each)) * has for each in self.copies for k, has in each.items()]
            model.add(LinearExpr.sum(added) <= aim.added)

    def _add_reached(self, last: IntVar, placed: list[IntVar], copies: dict[int, IntVar]) -> IntVar:
        """Whether the line gets this far."""
        model, reached = self.model, self.model.new_bool_var("")
        model.add_exactly_one([~reached, *copies.values()])
        model.add(reached <= last)
        for here in placed:
            model.add_implication(here, reached)
        if not (self.aim.problem.positions_matter or self.aim.allowance.fixed):
            model.add_bool_or([~reached, *placed])
        return reached

    def _add_size(self, before: IntVar, placed: list[IntVar], copies: dict[int, IntVar]) -> IntVar:
        """The stations up to here. Those on either side of a task must do the work there."""
        model, stations = self.model, self.aim.stations
        size = model.new_int_var(0, stations, "")
        model.add(size == before + LinearExpr.weighted_sum(list(copies.values()), list(copies)))
        for here, up_to, onwards in zip(placed, self.up_to, self.onwards, strict=True):
            model.add(size >= up_to).only_enforce_if(here)
            model.add(before <= stations - onwards).only_enforce_if(here)
        return size

    def _add_load(self, placed: list[IntVar], copies: dict[int, IntVar]) -> None:
        aim, times, has = self.aim, self.aim.problem.times, list(copies.values())
        most = aim.capacity(max(copies))
        lacking = [most - aim.capacity(count) for count in copies]
        # An amount past the limit is as good as any larger one, and keeps the numbers small.
        amounts = [min(amount, most + 1) for amount in (*times, *lacking)]
        add_sum_limit(self.model, [*placed, *has], amounts, most)
        if most < BASE:
            # Implied, but it cuts off early a position that leaves the others too much to do.
            rest = (aim.problem.work - (aim.stations - count) * aim.cycle for count in copies)
            least = [min(max(0, math.ceil(work)), most + 1) for work in rest]
            load = LinearExpr.weighted_sum(placed, amounts[: len(times)])
            self.model.add(load >= LinearExpr.weighted_sum(has, least))
