"""The search and each of its parts, against a dynamic programme and the published answers."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import count, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.balance.lines import line, task
from tests.data import PUBLIC, public_rows
from twin.balance import balance_line, bounds, priority_rules, search, solve
from twin.balance.conditions import conditions_of
from twin.balance.goal import Goal, Incumbent
from twin.balance.problem import Problem, station_count
from twin.balance.search import exact
from twin.balance.search.beams import Beams
from twin.balance.search.graph import Graph
from twin.balance.search.kernels.instance import BACK, FRONT
from twin.balance.search.kernels.levels import EITHER
from twin.balance.search.packing_bound import PackingBound
from twin.balance.search.preparation import prepare, tighten_tails
from twin.model.budget import Budget
from twin.model.rules import Apart
from twin.model.scenario import Target
from twin.readers import read_scenario

SEEDS = st.integers(0, 2**32)
EFFORT = 3000


@pytest.fixture(autouse=True)
def no_cp_sat(monkeypatch):
    monkeypatch.setattr(solve, "EXACT_BACK_ENDS", solve.EXACT_BACK_ENDS[:1])


def random_case(seed):
    """Tasks and a takt: few with any order, or more than a word's worth with a narrow one."""
    rng = random.Random(seed)
    size = rng.choice([rng.randint(2, 12), rng.randint(8, 12), rng.randint(60, 70)])
    scale, density = rng.choice([1, 1, 30, 10**3, 10**9]), rng.choice([0, 0.1, 0.3])
    low, high = rng.choice([(0, 9), (1, 20), (6, 14), (3, 8)])
    tasks = [
        task(
            f"t{number}",
            rng.randint(low, high) * scale - rng.choice([0, rng.randrange(scale)]) * bool(low),
            [
                f"t{other}"
                for other in range(number)
                if rng.random() < density or (size > 12 and other < number - 3)
            ],
        )
        for number in range(size)
    ]
    tasks.append(task("alone", scale))
    rng.shuffle(tasks)
    return tasks, rng.randint(20 * scale, 26 * scale)


def fewest_stations(tasks, takt):
    """For each set of tasks that can come first, the fewest stations and then the least load."""
    bits = {each.id: 1 << number for number, each in enumerate(tasks)}
    steps = [(bits[t.id], sum(bits[id] for id in t.after), int(t.time)) for t in tasks]
    best = {0: (1, 0)}
    for _ in tasks:
        larger = {}
        for done, (stations, load) in best.items():
            for bit, before, time in steps:
                if not done & bit and not before & ~done:
                    new = (stations, load + time) if load + time <= takt else (stations + 1, time)
                    larger[done | bit] = min(new, larger.get(done | bit, new))
        best = larger
    return min(best.values())[0]


def prepared(tasks, takt):
    goal = Goal.of(Problem.of(line(*tasks), ()), "stations", cycle_time=Fraction(takt))
    graph = Graph.of(goal.problem)
    return goal, graph, prepare(graph, goal.cycle)


def assert_is_a_line(goal, found, stations):
    assert station_count(found) <= stations
    assert goal.admits(found)
    for at, predecessors in zip(found, goal.problem.predecessors, strict=True):
        assert all(found[before] <= at for before in predecessors)


def assert_optimal_and_proven(balance, tasks, takt):
    stations, cycle_time = len(balance.assignment), balance.cycle_time
    assert stations == balance.station_bound == fewest_stations(tasks, takt)
    assert cycle_time == balance.cycle_time_bound
    if cycle_time > max(each.time for each in tasks):
        assert fewest_stations(tasks, cycle_time - 1) > stations


def verdict(graph, instance, stations, end):
    tree = exact.ExactSearch(graph, instance, stations, end)
    while not ((finding := tree.work(stations, EFFORT)).line or finding.bound):
        if tree.full:
            tree.grow()
    return finding


@given(SEEDS, st.booleans())
def test_every_tree_finds_the_optimum_and_refutes_one_station_less(seed, with_bounds):
    tasks, takt = random_case(seed)
    optimum = fewest_stations(tasks, takt)
    goal, graph, instance = prepared(tasks, takt)
    if with_bounds:
        packing = PackingBound(instance)
        while not packing.finished:
            assert packing.work(optimum, EFFORT).bound <= optimum
        packing.install()
        assert tighten_tails(graph, instance) <= optimum
    for end in FRONT, BACK, EITHER:
        assert_is_a_line(goal, verdict(graph, instance, optimum, end).line, optimum)
        assert verdict(graph, instance, optimum - 1, end).bound == optimum


@given(SEEDS)
def test_beams_find_only_true_lines(seed):
    tasks, takt = random_case(seed)
    optimum = fewest_stations(tasks, takt)
    goal, graph, instance = prepared(tasks, takt)
    beams = Beams(graph, instance, 1 << 20, seed % 2)
    while not (found := beams.work(optimum + 1, EFFORT).line):
        assert not beams.finished
    assert_is_a_line(goal, found, optimum + 1)


@given(SEEDS)
def test_both_objectives_are_met_and_proven(seed):
    tasks, takt = random_case(seed)
    balance = balance_line(line(*tasks, takt=takt), Budget())
    assert_optimal_and_proven(balance, tasks, takt)


@given(SEEDS, st.booleans())
def test_a_few_fine_times_among_round_ones_keep_every_bound_true(seed, with_head_start):
    rng = random.Random(seed)
    tasks = [
        task(
            f"t{number}",
            rng.randint(1, 12) * 20 + (number < 3) * rng.randrange(20),
            [f"t{other}" for other in range(number) if rng.random() < 0.2],
        )
        for number in range(12)
    ]
    takt = rng.randint(260, 600)
    with pytest.MonkeyPatch.context() as patch:
        if not with_head_start:
            patch.setattr(priority_rules, "improve", lambda incumbent, budget: None)
            patch.setattr(bounds, "_too_much_in_steps", lambda goal, step: False)
        balance = balance_line(line(*tasks, takt=takt), Budget())
    assert_optimal_and_proven(balance, tasks, takt)


def test_the_decimals_of_one_time_are_not_spread_over_the_stations():
    times = [Fraction("3.406"), *[1, 2, 3, 4, 5] * 3]
    problem = Problem.of(line(*(task(f"t{n}", time) for n, time in enumerate(times))), ())
    bound = bounds.lower_bound(Goal.of(problem, "cycle", stations=4))
    assert problem.grid.time(bound) == Fraction("12.406")


@pytest.mark.parametrize("end", [FRONT, BACK, EITHER])
@pytest.mark.parametrize("seed", range(3))
def test_loads_that_a_first_visit_passes_over_are_still_tried(end, seed):
    # Two full stations are planted among more loads than a first visit has steps for.
    rng = random.Random(seed)
    cuts = [[0, *sorted(rng.sample(range(1, 10**6), 11)), 10**6] for _ in range(2)]
    times = [late - early for row in cuts for early, late in pairwise(row)]
    goal, graph, instance = prepared([task(f"t{n}", time) for n, time in enumerate(times)], 10**6)
    assert_is_a_line(goal, verdict(graph, instance, 2, end).line, 2)


def test_the_packing_bound_sees_what_the_simple_ones_miss():
    # The long tasks share with none, and the others go three to a station. The work needs eight.
    tasks = [task(f"t{number}", time) for number, time in enumerate([71] * 7 + [30] * 9 + [32])]
    _, _, instance = prepared(tasks, 100)
    assert PackingBound(instance).work(0, 10**6).bound == 11


@pytest.mark.parametrize(("partner", "kept"), [("b", False), ("c", True)])
def test_under_rules_a_line_counts_only_if_it_keeps_them(partner, kept):
    tasks = task("a", 6), task("b", 4, "a"), task("c", 5, "b"), task("d", 5, "c")
    scenario = line(*tasks, rules=(Apart(("a", partner)),))
    problem = Problem.of(scenario, conditions_of(scenario))
    incumbent = Incumbent(Goal.of(problem, "stations", cycle_time=Fraction(10)))
    search.improve(incumbent, Budget())
    assert incumbent.bound == 2
    assert (incumbent.line, incumbent.hint)[not kept] == (0, 0, 1, 1)
    assert (incumbent.line, incumbent.hint)[kept] is None


@pytest.mark.parametrize("seed", range(8))
def test_ticks_past_64_bits_are_rounded_safely(seed, monkeypatch):
    monkeypatch.setattr(priority_rules, "improve", lambda incumbent, budget: None)
    rng, huge = random.Random(seed), 10**30
    tasks = [task(f"t{number}", rng.randrange(huge // 5, huge // 2)) for number in range(10)]
    balance = balance_line(line(*tasks, takt=huge), Budget())
    stations = len(balance.assignment)
    assert stations == balance.station_bound == fewest_stations(tasks, huge)
    assert fewest_stations(tasks, balance.cycle_time_bound - 1) > stations
    assert balance.cycle_time - balance.cycle_time_bound < huge // 10**12


def every(step, keep=lambda row: True):
    numbers = count()
    return lambda row: keep(row) and next(numbers) % step == 0


@pytest.mark.parametrize("row", public_rows("salbp/salbp1.csv", every(9)))
def test_a_sample_of_scholl(row):
    balance = balance_line(read_scenario(PUBLIC / "salbp" / row["file"]), Budget(), tighten=False)
    assert len(balance.assignment) == balance.station_bound == int(row["upper"])


@pytest.mark.parametrize(
    "row", public_rows("salbp/otto.csv", every(8, lambda row: row["bbr_lower"] == row["bbr_upper"]))
)
def test_a_sample_of_otto(row):
    balance = balance_line(read_scenario(PUBLIC / "salbp" / row["file"]), Budget(), tighten=False)
    assert len(balance.assignment) == balance.station_bound == int(row["bbr_upper"])


@pytest.mark.parametrize(
    "row", public_rows("salbp/salbp2.csv", every(14, lambda row: row["proven"] == "1"))
)
def test_a_sample_of_shortest_cycles(row):
    scenario = read_scenario(PUBLIC / "salbp" / row["file"])
    balance = balance_line(replace(scenario, target=Target(None, int(row["stations"]))), Budget())
    assert balance.cycle_time == balance.cycle_time_bound == int(row["upper"])
