import sys
from pathlib import Path

import pytest

from tests.data import CASES, PUBLIC, SCENARIOS, needs_public
from tests.scenario_text import write_scenario
from twin.api import uppaal

CELL = SCENARIOS / "robotic-cell.yaml"
ONE_WAY = """
    machines:
      mill: {initial_mode: rough, changeovers: [{from: rough, to: fine, time: 2}]}
    cell: {planner: %s}
    tasks:
      - {id: a, name: Roughing, operations: [{machine: mill, mode: rough, time: 5}]}
      - {id: b, after: [a], operations: [{machine: mill, mode: fine, time: 5}]}
    stations: [{name: S1, tasks: [a, b]}]
    """


@pytest.mark.parametrize("planner", ["priority", "any", "best"])
def test_a_station_that_sticks_in_its_second_cycle_says_why(cli, tmp_path, planner):
    result = cli("check", write_scenario(tmp_path, ONE_WAY % planner), "--cycle-time", 99, "--json")
    (station,) = result.data["stations"]
    assert (result.exit_code, station["stuck"], station["worst_time"]) == (1, True, None)
    assert "cycle 2" in station["explanation"]
    assert "Roughing needs mill in mode rough" in station["explanation"]


@pytest.mark.parametrize(("limit", "stuck"), [(5, True), (5.5, False)])
def test_the_cost_must_stay_below_its_limit(cli, tmp_path, limit, stuck):
    text = f"""
        cell: {{planner: priority, cost_limit: {limit}}}
        tasks:
          - {{id: a, operations: [{{machine: operator, time: 1, cost: 2}}]}}
          - {{id: b, operations: [{{machine: operator, time: 1, cost: 3}}]}}
        stations: [{{name: S1, tasks: [a, b]}}]
        """
    (station,) = cli("check", write_scenario(tmp_path, text), "--json").data["stations"]
    assert station["stuck"] == stuck
    assert not stuck or "cost of the cell to 5" in station["explanation"]


@pytest.mark.parametrize(("takt", "status"), [(2000, 0), (440, 3), (100, 1)])
def test_at_a_limit_only_a_verdict_that_depends_on_the_search_is_undecided(cli, takt, status):
    path = CASES / "stations" / "large-1.yaml"
    result = cli("check", path, "--cycle-time", takt, "--time-limit", "0.000001", "--json")
    (station,) = result.data["stations"]
    assert (result.exit_code, station["proven"]) == (status, False)
    assert station["best_time"] <= 342
    assert station["worst_time_bound"] <= 440 <= station["worst_time"]


def test_a_forced_reduction_proves_nothing_where_order_matters(cli):
    path = CASES / "stations" / "modes-2.yaml"
    result = cli("check", path, "--transformation", "reduced", "--cycle-time", 999, "--json")
    (station,) = result.data["stations"]
    assert (result.exit_code, station["proven"], station["guaranteed"]) == (3, False, False)


def test_a_proposal_that_leaves_a_task_out_does_not_meet_the_target(cli, tmp_path):
    text = "tasks: [{id: a, time: 1}, {id: b, time: 9}]\nstations: [{name: S1, tasks: [a]}]"
    result = cli("check", write_scenario(tmp_path, text), "--cycle-time", 5, "--json")
    assert result.exit_code == 1
    assert "Task b is at no station" in result.data["reason"]


def test_an_exported_model_gives_the_checked_time(cli):
    Path("models").mkdir()
    Path("models/cell.q").write_text("mine", encoding="utf-8")
    for _ in range(2):
        assert cli("check", CELL, "--export", "models").exit_code == 0
    assert Path("models/cell.q").read_text(encoding="utf-8") == "mine"
    assert {path.stem for path in Path("models").glob("*.xml")} == {"kitting", "cell-2", "packing"}
    own = cli("verify", "models/cell-2.xml", "--json")
    assert own.data == cli("verify", "models/cell-2.xml", "models/cell-2.q", "--json").data
    times_out, worst, *_ = own.data["queries"]
    assert (own.exit_code, times_out["satisfied"]) == (0, False)
    assert (worst["value"], worst["attained"]) == (260, True)


# Answers with our own checker, or with the opposite, in verifyta's words.
STAND_IN = """
import sys, twin
for n, query in enumerate(twin.verify_model(*sys.argv[-2:]).queries, 1):
    print(f"Verifying formula {n} at q:{n}")
    print(" -- Formula is", "satisfied." if query.satisfied == %s else "NOT satisfied.")
"""


@pytest.mark.parametrize(("honest", "status"), [(True, 0), (False, 4)])
def test_verifyta_confirms_or_contradicts(cli, monkeypatch, honest, status):
    command = [sys.executable, "-c", STAND_IN % honest]
    monkeypatch.setattr(uppaal, "verifyta_command", lambda *arguments: command)
    result = cli("check", CASES / "stations" / "graham-ranges.yaml", "--engine", "uppaal")
    assert result.exit_code == status


@needs_public
def test_verify_shows_a_trace_and_refuses_by_name(cli):
    models = PUBLIC / "uppaal" / "models"
    result = cli("verify", models / "fischer.xml", "--query", "E<> P(1).cs", "--trace")
    assert result.exit_code == 0
    assert "P(1): wait -> cs" in result.stdout
    refusal = cli("verify", models / "fischer_symmetry.xml", "--query", "E<> true")
    assert refusal.exit_code == 2
    assert "scalar" in refusal.stderr.lower()
