import itertools
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twin
from tests.check.strategies import mixed_stations, stations
from tests.data import CASES, case_rows
from tests.scenario_text import write_scenario
from twin.model.budget import Budget
from twin.model.placement import placement_problems
from twin.model.rules import Allowed, Apart
from twin.model.scenario import Scenario, Target
from twin.model.stations import Cell
from twin.readers import read_scenario
from twin.study.best_line import find_best_line
from twin.study.checking import Checker


def best_line(scenario, method="rebalance", checker=None):
    return find_best_line(scenario, checker or Checker("s"), method, Budget())


@pytest.mark.parametrize("row", case_rows("lines"))
def test_line_cases_reach_and_prove_their_cycle_time(row):
    best = best_line(read_scenario(CASES / "lines" / row["file"]))
    assert best.first.cycle_time == int(row["coarse_cycle_time"])
    assert best.found.line.cycle_time == best.found.cycle_time_bound == int(row["cycle_time"])
    times = [stage.cycle_time for stage in best.stages]
    assert times == sorted(times, reverse=True)


@st.composite
def lines(draw):
    station = draw(stations(operations=6) | mixed_stations(operations=4))
    first, second = (task.id for task in (station.tasks * 2)[:2])
    rules = draw(st.sampled_from([(), (), (Apart((first, second)),), (Allowed(first, (2,)),)]))
    other = replace(station, name="odd", tasks=(), cell=Cell("sequential", "priority"))
    return Scenario(
        "random",
        station.tasks,
        rules=rules,
        proposal=draw(st.sampled_from([(), (), (other,)])),
        default_station=replace(station, tasks=()),
    )


def shortest_cycle(scenario, count, checker, copies=()):
    """Of all assignments. None if each breaks a rule or gets stuck."""
    cycles = []
    for positions in itertools.product(range(count), repeat=len(scenario.tasks)):
        placed = list(zip(scenario.tasks, positions, strict=True))
        loads = [[task.id for task, p in placed if p == at] for at in range(count)]
        line = scenario.stations(loads, copies)
        if not placement_problems(scenario, line):
            cycles.append(checker.line(line, Budget()).pace)
    return min((cycle for cycle in cycles if cycle is not None), default=None)


FEW = settings(max_examples=max(15, settings().max_examples // 10))


@FEW
@given(lines())
def test_the_shortest_cycle_is_that_of_all_assignments(scenario):
    checker = Checker("s")
    expected = shortest_cycle(scenario, 3, checker)
    try:
        found = best_line(replace(scenario, target=Target(stations=3)), checker=checker).found
    except twin.TwinError:
        assert expected is None
        return
    assert not placement_problems(scenario, found.line.stations)
    assert found.line.pace == expected
    assert found.impossible if expected is None else found.cycle_time_bound == expected


@FEW
@given(lines(), st.integers(3, 9))
def test_the_fewest_stations_are_those_of_all_assignments(scenario, takt):
    checker = Checker("s")
    cycles = {count: shortest_cycle(scenario, count, checker) for count in (1, 2, 3)}
    enough = [count for count, cycle in cycles.items() if cycle is not None and cycle <= takt]
    try:
        found = best_line(replace(scenario, target=Target(Fraction(takt))), checker=checker).found
    except twin.TwinError:
        assert not enough
        return
    if enough:
        assert len(found.line.stations) == found.station_bound == enough[0]
        assert found.line.pace == found.cycle_time_bound == cycles[enough[0]]
    else:
        assert found.impossible or len(found.line.stations) == found.station_bound > 3


def shortest_with_copies(scenario, size, checker):
    """Of all assignments, with one or two copies at each position."""
    every = (c for n in range(1, size + 1) for c in itertools.product((1, 2), repeat=n))
    cycles = [shortest_cycle(scenario, len(c), checker, c) for c in every if sum(c) <= size]
    return min((cycle for cycle in cycles if cycle is not None), default=None)


@FEW
@given(lines(), st.none() | st.integers(2, 6))
def test_chosen_copies_are_the_best_of_all_layouts(scenario, takt):
    checker = Checker("s")
    cycles = {size: shortest_with_copies(scenario, size, checker) for size in (1, 2, 3)}
    enough = [n for n, cycle in cycles.items() if takt and cycle is not None and cycle <= takt]
    target = Target(Fraction(takt)) if takt else Target(stations=3)
    free = replace(scenario, target=target, line=replace(scenario.line, max_copies=2))
    try:
        found = best_line(free, checker=checker).found
    except twin.TwinError:
        assert not enough if takt else cycles[3] is None
        return
    assert not placement_problems(scenario, found.line.stations)
    if enough:
        assert found.line.size == found.station_bound == enough[0]
        assert found.line.pace == found.cycle_time_bound == cycles[enough[0]]
    elif takt:
        assert found.impossible or found.line.size >= found.station_bound > 3
    else:
        assert found.line.pace == cycles[3]
        assert found.impossible if cycles[3] is None else found.cycle_time_bound == cycles[3]


def test_the_papers_method_picks_the_best_of_phase_1s_optima(tmp_path):
    text = """
        target: {stations: 2}
        machines: {robot: {}}
        tasks:
          - {id: a, time: 5}
          - {id: b, time: 5}
          - {id: c, operations: [{machine: robot, time: 5}]}
          - {id: d, operations: [{machine: robot, time: 5}]}
        """
    for order in itertools.permutations(range(4)):
        scenario = read_scenario(write_scenario(tmp_path, text))
        scenario = replace(scenario, tasks=tuple(scenario.tasks[i] for i in order))
        best = best_line(scenario, "paper")
        assert (best.first.cycle_time, best.found.line.cycle_time) == (10, 5)
        assert [stage.name for stage in best.stages] == ["phase 1", "paper's loop"]


def test_a_task_that_is_only_estimated_over_the_takt_still_gets_its_line(tmp_path):
    text = "tasks: [{id: a, time: 90, operations: [{machine: operator, time: 50}]}]"
    result = twin.run(write_scenario(tmp_path, text), cycle_time=60, out=None)
    assert (result.verdict, result.cycle_time, result.balance) == ("meets", 50, None)


def test_a_range_that_outlasts_the_takt_misses_it(tmp_path):
    text = "tasks: [{id: a, time: {min: 50, max: 62}}]"
    result = twin.run(write_scenario(tmp_path, text), cycle_time=60, out=None)
    assert (result.verdict, result.cycle_time) == ("misses", 62)


def test_a_copy_is_kept_only_where_the_checked_time_needs_it(tmp_path):
    text = """
        machines: {robot: {}}
        tasks:
          - {id: a, time: 50, operations: [{machine: robot, time: 55}]}
          - {id: b, after: [a], time: 40, operations: [{machine: operator, time: 9}]}
          - {id: c, after: [b], operations: [{machine: robot, time: 20}]}
        """
    scenario = read_scenario(write_scenario(tmp_path, text))
    line = replace(scenario.line, max_copies=2)
    found = best_line(replace(scenario, target=Target(Fraction(30)), line=line)).found
    assert (found.line.copies, found.line.pace, found.station_bound) == ((2, 1), 29, 3)
