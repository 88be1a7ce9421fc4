"""An assignment model in the scenario's terms, for callers with loads and aims of their own."""

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar

from twin.balance.conditions import conditions_of
from twin.balance.cpsat.constraints import add_order_and_rules
from twin.balance.cpsat.variables import Variables
from twin.balance.goal import Goal
from twin.balance.problem import Problem
from twin.model.budget import Budget
from twin.model.precedence import topological_order
from twin.model.scenario import Assignment, Scenario


class AssignmentModel:
    """Its solutions are the lines on at most `stations` that keep precedence, machines and rules.

    Times play no part, and any position may stay empty. Positions count from 0.
    """

    def __init__(self, scenario: Scenario, stations: int) -> None:
        self.model = CpModel()
        self._order = topological_order(scenario.tasks)
        self._problem = Problem.of(scenario, conditions_of(scenario), stations)
        goal = Goal.of(self._problem, "any line", stations)
        self._variables = Variables.add(self.model, goal, Budget())
        self._never = self.model.new_constant(0)
        add_order_and_rules(self.model, self._variables, self._problem, Budget())

    def at(self, task_id: str, position: int) -> IntVar:
        """True where the task lies there. Tasks that must share a station share their literals."""
        return self._variables.placed[position].get(self._problem.index[task_id], self._never)

    def hint(self, assignment: Assignment) -> None:
        """Replaces all earlier hints, also the caller's. The assignment places every task."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        self._variables.hint(self.model, self._problem.line(assignment))

    def assignment(self, solver: CpSolver) -> Assignment:
        """It ends with the last position that has a task."""
        return self._problem.assignment(self._variables.line(solver), self._order)
