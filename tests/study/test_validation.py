import itertools
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import twin
from tests.scenario_text import write_scenario
from tests.study.test_rebalancing import FEW, lines
from twin.model.budget import Budget
from twin.model.placement import placement_problems
from twin.model.scenario import Target
from twin.study.checking import Checker
from twin.study.rebalancing.moves import fewest_moves, shortest_within_moves

TASKS = """
    tasks:
      - {id: a, time: 20}
      - {id: b, time: 20, after: [a]}
      - {id: c, time: 20, after: [b]}
      - {id: d, time: 5, after: [c]}
      - {id: e, time: 5}
"""


def validate(folder, text, **options):
    return twin.validate_line(write_scenario(folder, TASKS + text), out=None, **options)


def test_every_problem_is_listed_at_once(tmp_path):
    text = """
    rules: [{apart: [a, c]}]
    stations: [{name: One, tasks: [a, c, d]}, {name: Two, tasks: [b, d]}]
    """
    result = validate(tmp_path, text, cycle_time=40)
    messages = " ".join(problem.message for problem in result.problems)
    assert (result.verdict, result.exit_status) == ("misses", 1)
    for part in ("e is at no station", "more than once", "must wait for b", "must not share"):
        assert part in messages
    over = [(p.kind, p.station) for p in result.problems if p.station]
    assert over == [("coarse time", "One"), ("checked time", "One")]
    assert result.stations[0].tasks == ("a", "c", "d")
    assert (result.mending.proven, result.mending.move_bound) == (True, 3)
    assert {(move.task, move.source, move.target) for move in result.mending.moves} == {
        ("b", "Two", "One"),
        ("c", "One", "Two"),
        ("d", "One", None),
        ("e", None, "Two"),
    }


def test_a_sound_proposal_is_measured_against_the_best_lines(tmp_path):
    text = "    stations: [{tasks: [a, b, e]}, {tasks: [c]}, {tasks: [d]}]"
    result = validate(tmp_path, text, cycle_time=45)
    assert (result.verdict, result.problems, result.mending) == ("meets", (), None)
    assert (result.cycle_time, result.cycle_time_bound) == (45, 25)
    assert result.best_same_size.cycle_time == 25
    assert (result.best_for_target.station_count, result.station_bound) == (2, 2)


def test_too_few_stations_cannot_be_mended(tmp_path):
    text = "    stations: [{tasks: [a, b]}, {tasks: [c, d, e]}]"
    result = validate(tmp_path, text, cycle_time=30)
    assert (result.mending.moves, result.mending.proven) == (None, True)
    assert result.best_for_target.station_count == 3


def test_a_broken_proposal_fails_without_a_target_too(tmp_path):
    result = validate(tmp_path, "    stations: [{tasks: [b, c, d, e]}, {tasks: [a]}]")
    assert (result.verdict, result.exit_status, len(result.mending.moves)) == (None, 1, 1)


def test_a_demand_that_failures_spoil_is_a_problem(tmp_path):
    text = """
    target: {demand: 50, available_time: 1 h}
    stations: [{tasks: [a, b, c, d, e], failures: {mtbf: 10 min, mttr: 3 min}}]
    """
    result = validate(tmp_path, text)
    assert [problem.kind for problem in result.problems] == ["demand"]


def test_there_must_be_a_proposal(tmp_path):
    with pytest.raises(twin.InputError, match="no proposal"):
        validate(tmp_path, "", cycle_time=60)


def every_line(scenario, origin, checker):
    """(moves, pace) of each assignment on two stations that keeps the rules and never sticks."""
    for positions in itertools.product(range(2), repeat=len(scenario.tasks)):
        stations = stations_at(scenario, positions)
        pace = checker.line(stations, Budget()).pace
        if pace is not None and not placement_problems(scenario, stations):
            yield sum(a != b for a, b in zip(positions, origin, strict=False)), pace


def stations_at(scenario, positions):
    placed = list(zip(scenario.tasks, positions, strict=False))
    return scenario.stations([[task.id for task, p in placed if p == at] for at in range(2)])


ORIGINS = st.lists(st.integers(0, 1), min_size=6, max_size=6)


@FEW
@given(lines(), ORIGINS, st.integers(4, 12))
def test_the_fewest_moves_are_those_of_all_assignments(scenario, origin, takt):
    checker, scenario = Checker("s"), replace(scenario, target=Target(Fraction(takt)))
    moves = [moves for moves, pace in every_line(scenario, origin, checker) if pace <= takt]
    mended = fewest_moves(scenario, stations_at(scenario, origin), checker, None, Budget())
    assert mended.proven
    assert (mended.line and mended.move_bound) == min(moves, default=None)


@FEW
@given(lines(), ORIGINS, st.integers(0, 2))
def test_the_best_line_within_some_moves_is_that_of_all_assignments(scenario, origin, most):
    checker, stations = Checker("s"), stations_at(scenario, origin)
    paces = [pace for moves, pace in every_line(scenario, origin, checker) if moves <= most]
    if paces and not placement_problems(scenario, stations):
        start = checker.line(stations, Budget())
        line, bound = shortest_within_moves(scenario, start, most, checker, Budget())
        assert line.pace == bound == min(paces)


@pytest.mark.parametrize(
    ("takt", "free", "verdict", "kinds"),
    [
        (30, False, "undecided", {"row order"}),
        (30, True, "meets", set()),
        (19, True, "misses", {"coarse time", "checked time"}),
    ],
)
def test_an_order_that_is_only_assumed_condemns_no_proposal(tmp_path, takt, free, verdict, kinds):
    table = tmp_path / "line.csv"
    table.write_text("Task,Time,Station\na,10,S1\nb,10,S2\nc,10,S1\n", encoding="utf-8")
    result = twin.validate_line(table, cycle_time=takt, free_order=free, out=None)
    assert (result.verdict, {problem.kind for problem in result.problems}) == (verdict, kinds)
    assert ("--free-order" in result.reason) != free
