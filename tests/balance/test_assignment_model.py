import _thread
import random
from itertools import combinations

from hypothesis import example, given
from hypothesis import strategies as st
from ortools.sat.python.cp_model import CpSolver, CpSolverSolutionCallback

from tests.balance.lines import line, task
from tests.balance.ruled_lines import every_assignment, positions, random_line
from twin.balance.cpsat import AssignmentModel, solve_model
from twin.model.budget import Budget
from twin.model.rules import Allowed


class Calling(CpSolverSolutionCallback):
    def __init__(self, function):
        super().__init__()
        self.function = function

    def on_solution_callback(self):
        self.function(self)


def enumerating():
    solver = CpSolver()
    solver.parameters.enumerate_all_solutions = True
    return solver


@given(seed=st.integers(0, 2**32), stations=st.integers(1, 3))
@example(seed=1000151, stations=3)  # limits of several digits
def test_its_solutions_are_the_legal_lines_whatever_their_loads(seed, stations):
    scenario = random_line(random.Random(seed))
    master, found = AssignmentModel(scenario, stations), []

    def collect(solution):
        pairs = ((task.id, at) for task in scenario.tasks for at in range(stations))
        true = frozenset(pair for pair in pairs if solution.value(master.at(*pair)))
        found.append((true, frozenset(positions(master.assignment(solution)).items())))

    answer = solve_model(master.model, Budget(), enumerating(), Calling(collect))
    expected = {(frozenset(at.items()),) * 2 for at in every_assignment(scenario, stations)}
    assert (set(found), len(found)) == (expected, len(expected))
    assert (answer.found, answer.proven) == (bool(expected), True)


def test_a_caller_adds_its_own_objective_on_any_number_of_stations():
    scenario = line(task("b", 99, "a"), task("a", 99), takt=1, rules=(Allowed("a", (2, 9)),))
    master = AssignmentModel(scenario, 20)
    master.model.add_bool_and(~master.at("a", 0), ~master.at("a", 1))
    master.model.maximize(master.at("b", 19))
    answer = solve_model(master.model, Budget())
    assert positions(master.assignment(answer.solver)) == {"a": 8, "b": 19}


def test_the_latest_hint_counts():
    master = AssignmentModel(line(*(task(id, 1) for id in "abc")), 3)
    master.hint((("a", "b", "c"),))
    master.hint((("c",), (), ("a", "b")))
    solver = CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert master.assignment(solve_model(master.model, Budget(), solver).solver) == (
        ("c",),
        (),
        ("a", "b"),
    )


def endless():
    return AssignmentModel(
        line(*(task(a + b, 1) for a, b in combinations("abcdefghi", 2))), 9
    ).model


def test_the_deadline_ends_a_search_without_a_proof():
    assert not solve_model(endless(), Budget.of(0.1), enumerating()).proven
    assert not solve_model(endless(), Budget.of(0)).found


def test_ctrl_c_keeps_the_solution_and_spends_the_budget():
    budget, presses = Budget(), [_thread.interrupt_main]
    press = Calling(lambda solution: presses and presses.pop()())
    answer = solve_model(endless(), budget, enumerating(), press)
    assert (answer.found, answer.proven, budget.spent) == (True, False, True)
