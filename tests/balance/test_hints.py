"""What becomes of the search's line where it breaks a rule."""

from fractions import Fraction

import pytest

from tests.balance.lines import line, random_tasks, task
from twin.balance import priority_rules, solve
from twin.balance.conditions import conditions_of
from twin.balance.cpsat.attempt import Attempt, Finding
from twin.balance.goal import Goal, Incumbent
from twin.balance.problem import Problem
from twin.model.budget import Budget
from twin.model.rules import Apart


def fewest_stations(tasks, takt, *rules):
    scenario = line(*tasks, rules=rules)
    problem = Problem.of(scenario, conditions_of(scenario))
    return Goal.of(problem, "stations", cycle_time=Fraction(takt))


def test_the_search_helps_although_its_line_breaks_a_rule(monkeypatch):
    monkeypatch.setattr(solve, "EXACT_BACK_ENDS", solve.EXACT_BACK_ENDS[:1])
    rules = [Apart((f"t{number}", f"t{number + 1}")) for number in range(199)]
    goal = fewest_stations(random_tasks(200, seed=1, shortest=200, longest=600), 1000, *rules)
    alone = Incumbent(goal)
    priority_rules.improve(alone, Budget())
    helped = solve.solve(Incumbent(goal), Budget())
    assert not goal.problem.keeps_rules(helped.hint)
    assert goal.problem.keeps_rules(helped.line)
    assert helped.value < alone.value


@pytest.mark.parametrize(("reach", "expected"), [(0, Finding()), (1, Finding((0, 1, 1, 2)))])
def test_an_attempt_near_a_line_mends_it_or_proves_nothing(reach, expected):
    tasks = task("a", 6), task("b", 4, "a"), task("c", 5, "b"), task("d", 6, "c")
    goal = fewest_stations(tasks, 10, Apart(("a", "b"))).capped(3)
    assert Attempt(goal, 0, 1, 0, False, (0, 0, 1, 2), reach).run(Budget()) == expected
