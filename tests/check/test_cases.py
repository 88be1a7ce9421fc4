from dataclasses import replace

import pytest

from tests.data import CASES, PUBLIC, SCENARIOS, case_rows, public_rows
from tests.scenario_text import write_scenario
from twin.automata.checker import verify
from twin.check import check_station
from twin.check.templates.processes import minimum_path_cover
from twin.check.templates.station_model import station_model
from twin.check.workload import Workload
from twin.model.budget import Budget
from twin.model.plans import Plan, Step, cycle_length
from twin.model.stations import Cell
from twin.model.tasks import Task
from twin.model.times import Fixed
from twin.readers import read_scenario
from twin.simulate import cycle_lengths, replay


def assert_expected(path, row):
    (station,) = read_scenario(path).proposal
    found = check_station(station, "s", Budget())
    assert (found.proven, found.guaranteed, found.dispute) == (True, True, None)
    assert found.worst_time == int(row["worst"])
    assert not row["best"] or found.best_time == int(row["best"])
    reached = cycle_length(replay(station, found.plan, found.witness)[-1])
    assert reached == pytest.approx(found.worst_time, abs=0 if found.attained else 0.001)


@pytest.mark.parametrize("row", case_rows("stations"))
def test_station_cases(row):
    assert_expected(CASES / "stations" / row["file"], row)


@pytest.mark.parametrize("row", public_rows("jobshop/expected.csv"))
def test_job_shops(row):
    assert_expected(PUBLIC / "jobshop" / row["file"], row)


@pytest.mark.parametrize("planner", ["priority", "any", "best"])
@pytest.mark.parametrize(("execution", "time"), [("sequential", 260), ("concurrent", 210)])
def test_the_papers_cell(execution, time, planner):
    cell = read_scenario(SCENARIOS / "robotic-cell.yaml").proposal[1]
    cell = replace(cell, cell=Cell(execution, planner))
    found = check_station(cell, "s", Budget())
    assert (cell.coarse_time, found.best_time, found.worst_time) == (280, time, time)
    assert set(cycle_lengths(cell, found.plan, seed=1, cycles=20)) == {time}


def test_a_plan_may_use_a_later_unit_and_leave_the_first_idle(tmp_path):
    text = """
        machines: {robot: {count: 2}, mill: {}}
        tasks:
          - {id: a, routes: [[{machine: mill, time: 5}], [{machine: robot, time: 9}]]}
          - {id: b, operations: [{machine: robot, time: 4}]}
        stations: [{name: S1, tasks: [a, b]}]
    """
    (station,) = read_scenario(write_scenario(tmp_path, text)).proposal
    plan = Plan((Step("a", 0, 0, 0), Step("b", 0, 0, 1)))
    model = station_model(Workload(station, plan), "isomorphic", "s")
    (worst,) = verify(model.network, [model.questions[0][0].formula])
    assert worst.extremes[0].value == 5


def test_the_path_cover_is_minimal_where_a_greedy_one_is_not():
    arcs = {"a": (), "b": (), "c": ("a", "b"), "d": ("a",)}
    tasks = [Task.manual(id, Fixed(1), after) for id, after in arcs.items()]
    assert [[task.id for task in path] for path in minimum_path_cover(tasks)] == [
        ["a", "d"],
        ["b", "c"],
    ]
