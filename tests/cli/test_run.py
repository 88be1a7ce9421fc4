from pathlib import Path

import pytest

from tests.data import PUBLIC, SCENARIOS, needs_public
from tests.scenario_text import write_scenario
from twin.check.templates import machines
from twin.simulate.process import Workpiece

CELL = SCENARIOS / "robotic-cell.yaml"


def test_the_papers_line_is_reduced_from_280_to_260(cli):
    result = cli("run", CELL, "--json")
    data = result.data
    assert (result.exit_code, data["verdict"]) == (0, "meets")
    assert (data["balance"]["cycle_time"], data["cycle_time"]) == (280, 260)
    assert data["simulation"]["throughput_per_hour"]["mean"] == pytest.approx(3600 / 260, 1e-4)
    assert (data["loop"][0]["station"], data["loop"][0]["outcome"]) == ("Cell", "reduced")
    assert "Robotic cell" in Path(data["report"]).read_text(encoding="utf-8")


def test_the_examples_show_all_three_outcomes_and_no_contradiction(cli):
    results = [cli("run", path, "--json") for path in sorted(SCENARIOS.glob("*.yaml"))]
    assert {result.exit_code for result in results} == {0}
    outcomes = {step["outcome"] for result in results for step in result.data["loop"]}
    assert outcomes == {"confirmed", "reduced", "exceeded"}


@needs_public
@pytest.mark.parametrize(
    ("file", "takt", "stations", "cycle_time"),
    [("salbp/graphs/JACKSON.IN2", 10, 5, 10), ("tables/wagon.csv", 50.4, 4, 50)],
)
def test_public_lines_are_proven(cli, file, takt, stations, cycle_time):
    data = cli("run", PUBLIC / file, "--cycle-time", takt, "--json").data
    balance = data["balance"]
    assert balance["station_count"] == balance["station_bound"] == stations
    assert balance["cycle_time"] == balance["cycle_time_bound"] == data["cycle_time"] == cycle_time
    assert Path(data["report"]).is_file()


def assert_contradiction(result):
    assert result.exit_code == 4
    assert result.data["verdict"] == "undecided"
    assert result.data["discrepancies"][0]["kind"] == "contradiction"


def test_a_fault_in_the_automata_is_a_contradiction(cli, monkeypatch):
    durations = machines._durations

    def one_tick_long(*arguments):
        for each in durations(*arguments):
            yield each._replace(shortest=each.shortest + 1, longest=each.longest + 1)

    monkeypatch.setattr(machines, "_durations", one_tick_long)
    assert_contradiction(cli("run", CELL, "--json"))


def test_a_fault_in_the_simulator_is_a_contradiction(cli, monkeypatch):
    never_held = property(lambda workpiece: None, lambda workpiece, task: None)
    monkeypatch.setattr(Workpiece, "lock", never_held, raising=False)
    assert_contradiction(cli("run", CELL, "--json"))


def test_an_underestimate_is_found_at_a_station_that_is_not_critical(cli, tmp_path):
    path = write_scenario(
        tmp_path,
        """
        target: {stations: 2, cycle_time: 10}
        tasks:
          - {id: a, time: 10}
          - {id: b, after: [a], time: 3, operations: [{machine: operator, time: 14}]}
        """,
    )
    result = cli("run", path, "--json")
    assert (result.exit_code, result.data["cycle_time"]) == (1, 14)
    assert result.data["cycle_time_bound"] == 14


def test_a_task_longer_than_the_takt_misses_the_target(cli, tmp_path):
    path = write_scenario(tmp_path, "tasks: [{id: weld, time: 90}]")
    result = cli("run", path, "--cycle-time", "1 min", "--json")
    assert (result.exit_code, result.data["verdict"]) == (1, "misses")
    assert "weld" in result.data["reason"]


def test_decimal_times_fit_exactly(cli, tmp_path):
    path = write_scenario(tmp_path, "unit: min\ntasks: [{id: a, time: 0.1}, {id: b, time: 0.2}]")
    data = cli("run", path, "--cycle-time", "0.3", "--json").data
    assert (data["verdict"], len(data["stations"]), data["cycle_time"]) == ("meets", 1, 0.3)


def test_an_unbounded_time_guarantees_nothing(cli, tmp_path):
    path = write_scenario(tmp_path, "tasks: [{id: a, time: {distribution: exponential, mean: 9}}]")
    data = cli("run", path, "--cycle-time", 10, "--json").data
    assert (data["cycle_time"], data["stations"][0]["guaranteed"]) == (9, False)
    assert data["simulation"]["stations"][0]["over_takt"] == pytest.approx(0.329, abs=0.02)
