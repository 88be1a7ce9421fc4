"""Every kind of rule, against trying every assignment."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.balance import ruled_lines
from tests.balance.lines import line, random_tasks, task
from tests.balance.ruled_lines import cycle, every_assignment, has_line
from twin.balance import balance_line, priority_rules
from twin.balance.conditions import Equipped, conditions_of
from twin.balance.conflict import Demands, smallest_conflict
from twin.balance.problem import Problem
from twin.model.budget import Budget
from twin.model.errors import NoLineError
from twin.model.placement import placement_problems
from twin.model.rules import Allowed, Apart, Limit, Together

SEEDS = st.integers(0, 2**32)


def spacious(id, space):
    return replace(task(id, 1), attributes=(("space", Fraction(space)),))


@pytest.mark.parametrize("heuristic", [True, False], ids=["all back ends", "no priority rules"])
@settings(max_examples=2 * settings.default.max_examples)
@given(seed=SEEDS)
def test_balancing_agrees_with_brute_force(heuristic, seed):
    scenario = ruled_lines.random_line(random.Random(seed))
    lines = every_assignment(scenario, scenario.target.stations)
    expected = min(((cycle(scenario, at), max(at.values()) + 1) for at in lines), default=None)
    with pytest.MonkeyPatch.context() as patch:
        if not heuristic:
            patch.setattr(priority_rules, "improve", lambda incumbent, budget: None)
        if expected is None:
            with pytest.raises(NoLineError):
                balance_line(scenario, Budget())
            return
        balance = balance_line(scenario, Budget())
    assert (balance.cycle_time, len(balance.assignment)) == expected
    assert (balance.cycle_time_bound, balance.station_bound) == expected


@given(seed=SEEDS)
def test_the_placement_check_and_the_problem_accept_exactly_the_legal_lines(seed):
    scenario = ruled_lines.random_line(random.Random(seed))
    problem = Problem.of(scenario, conditions_of(scenario), 3)
    legal = list(every_assignment(scenario, 3))
    for positions in product(range(3), repeat=len(problem.tasks)):
        assignment = problem.assignment(positions, scenario.tasks)
        expected = ruled_lines.positions(assignment) in legal
        arcs = ((a, b) for b in problem.tasks for a in problem.predecessors[b])
        ordered = all(positions[a] <= positions[b] for a, b in arcs)
        assert (ordered and problem.keeps_rules(positions)) == expected
        assert (not placement_problems(scenario, scenario.stations(assignment))) == expected


@given(seed=SEEDS)
def test_the_blamed_rules_conflict_and_none_of_them_can_go(seed):
    rng = random.Random(seed)
    while True:
        scenario = replace(ruled_lines.random_line(rng, most_rules=8), proposal=())
        if not has_line(scenario, scenario.rules):
            break
    demands = Demands(conditions_of(scenario), scenario.target.stations, None)
    assert not any(isinstance(condition, Equipped) for condition in demands.conditions)
    blamed, minimal = smallest_conflict(scenario, demands, Budget())
    assert minimal
    if blamed.stations is None:
        # Three named positions, and then one for each task.
        scenario = replace(
            scenario, target=replace(scenario.target, stations=3 + len(scenario.tasks))
        )
    rules = blamed.conditions
    assert not has_line(scenario, rules)
    assert all(has_line(scenario, fewer) for fewer in combinations(rules, len(rules) - 1))


@pytest.mark.parametrize("kind", ["apart", "space", "order"])
def test_a_small_conflict_is_found_in_a_long_line(kind):
    trio = [spacious(id, 2) for id in "abc"]
    chain = [task("first", 1), task("middle", 1, ["first"]), task("last", 1, ["middle"])]
    confined = [Allowed(id, (40, 41)) for id in "abc"]
    conflict = {
        "apart": [*confined, *(Apart(pair) for pair in combinations("abc", 2))],
        "space": [*confined, Limit("space", Fraction(3))],
        "order": [Together(("first", "a")), Together(("last", "a")), Apart(("middle", "a"))],
    }[kind]
    others = [Apart((f"t{number}", f"t{number + 30}")) for number in range(0, 900, 90)]
    scenario = line(*random_tasks(1000, 1), *trio, *chain, takt=300, rules=(*others, *conflict))
    with pytest.raises(NoLineError, match="Change one of them") as caught:
        balance_line(scenario, Budget.of(120))
    assert str(caught.value).count("\n  - ") == len(conflict)
    assert "'t" not in str(caught.value)


@pytest.mark.parametrize(("most", "stations"), [("0.3", 1), ("0.299999999999999999999", 2)])
def test_a_limit_is_exact(most, stations):
    tasks = spacious("a", "0.1"), spacious("b", "0.2")
    scenario = line(*tasks, takt=9, rules=(Limit("space", Fraction(most)),))
    assert len(balance_line(scenario, Budget()).assignment) == stations


def test_a_limit_can_leave_its_station_empty():
    scenario = line(spacious("a", 2), takt=9, rules=(Limit("space", Fraction(1), (1,)),))
    assert balance_line(scenario, Budget()).assignment == ((), ("a",))


def test_a_limit_bounds_the_stations_of_a_long_line():
    tasks = [spacious(f"t{number}", 1) for number in range(600)]
    scenario = line(*tasks, takt=100, rules=(Limit("space", Fraction(2)),))
    assert balance_line(scenario, Budget(), tighten=False).station_bound == 300


def test_a_task_that_alone_exceeds_a_limit_is_named():
    scenario = line(
        spacious("a", 1), spacious("b", 7), takt=9, rules=(Limit("space", Fraction(6)),)
    )
    with pytest.raises(NoLineError, match="6 of 'space' at each station, but 'b' alone needs 7"):
        balance_line(scenario, Budget())


def test_a_proposal_over_a_limit_is_told_by_how_much():
    scenario = line(spacious("a", 4), spacious("b", "2.5"), rules=(Limit("space", Fraction(6)),))
    problems = placement_problems(scenario, scenario.stations([["a", "b"]]))
    assert problems == ["S1 has space of 6.5, over the limit of 6."]


@pytest.mark.parametrize(
    ("rule", "plain"),
    [
        (Together(("a", "b")), True),
        (Limit("space", Fraction(2)), True),
        (Limit("space", Fraction(1)), False),
        (Apart(("a", "b")), False),
        (Allowed("a", (1,)), False),
    ],
)
def test_a_problem_is_plain_unless_a_rule_restricts_it(rule, plain):
    assert Problem.of(line(spacious("a", 1), spacious("b", 1)), [rule]).plain == plain
