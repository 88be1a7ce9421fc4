import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from ruamel.yaml import YAML

from tests.data import CASES
from twin.model.rules import Allowed, Apart, Together
from twin.model.scenario import SimulationSettings
from twin.model.stations import Cell, Changeover, Failures, Machine
from twin.model.tasks import Operation, Task
from twin.model.times import Exponential, Fixed, Lognormal, Range, Triangular
from twin.readers import load_document
from twin.readers.scenario.build import build_scenario
from twin.readers.scenario.schema import ScenarioFile

GEARBOX = """\
format: 1
name: Getriebe für Öl
target: {demand: 400, available_time: 8 h}
machines:
  arm: {count: 2}
  lathe:
    initial_mode: face
    cost_limit: 9
    changeovers:
      - {from: face, to: turn, time: 0.1 min, cost: 1.5}
cell: {planner: priority, cost_limit: 20}
tasks:
  - {id: clamp, name: Clamp shaft, time: {distribution: lognormal, mean: 9, sd: 2}}
  - id: turn
    after: [clamp]
    operations:
      - {machine: arm, time: 4, id: placed, name: Place}
      - {machine: lathe, mode: turn, time: {min: 30, max: 35}, cost: 2}
  - id: mark
    time: 8
    routes:
      - [{machine: laser, time: 3, mode: fine, after: [placed]}]
      - [{machine: operator, time: {distribution: triangular, min: 5, mode: 6, max: 10}}]
rules:
  - {task: clamp, stations: [1, 2]}
  - {together: [clamp, turn]}
  - {apart: [turn, mark]}
stations:
  - name: Turning
    tasks: [turn, clamp]
    machines: {lathe: {count: 2}}
    cell: {execution: sequential}
    buffer_after: 0
    failures: {mttr: {min: 60, max: 60}}
  - tasks: [mark]
    machines: {laser: {}, lathe: {count: 0}, operator: {count: 3}}
    failures: null
line: {buffer: 3, failures: {mtbf: 2 h, mttr: 5 min}}
simulation: {seed: 7, parts: 200}
"""
LATHE = Machine("lathe", 1, "face", (Changeover("face", "turn", Fixed(6), Fraction(3, 2)),), 9)


def test_tasks(read):
    clamp, turn, mark = read(GEARBOX).tasks
    assert clamp == Task.manual("clamp", Lognormal(9, 2), name="Clamp shaft")
    place = Operation("arm", Fixed(4), id="placed", name="Place")
    cut = Operation("lathe", Range(30, 35), "turn", 2)
    assert turn == Task("turn", Fraction(73, 2), ((place, cut),), ("clamp",))
    laser = Operation("laser", Fixed(3), "fine", after=("placed",))
    assert mark == Task("mark", 8, ((laser,), (Operation("operator", Triangular(5, 6, 10)),)))


def test_target_rules_and_settings(read):
    scenario = read(GEARBOX)
    assert scenario.target.takt == 72
    assert scenario.rules == (
        Allowed("clamp", (1, 2)),
        Together(("clamp", "turn")),
        Apart(("turn", "mark")),
    )
    assert scenario.simulation == SimulationSettings(7, None, 200)
    assert scenario.notes == ()


def test_stations_override_the_line_key_by_key(read):
    scenario = read(GEARBOX)
    first, second, third = *scenario.proposal, scenario.station(2)
    assert [task.id for task in first.tasks] == ["clamp", "turn"]
    assert (first.name, second.name) == ("Turning", "S2")
    assert first.machines == (Machine("operator"), Machine("arm", 2), replace(LATHE, count=2))
    assert second.machines == (Machine("operator", 3), Machine("arm", 2), Machine("laser"))
    assert third.machines == (Machine("operator"), Machine("arm", 2), LATHE)
    assert first.cell == Cell("sequential", "priority", 20)
    assert second.cell == third.cell == Cell("concurrent", "priority", 20)
    assert [station.buffer_after for station in (first, second, third)] == [0, 3, 3]
    assert first.failures == Failures(Exponential(7200), Fixed(60))
    assert second.failures is None
    assert third.failures == Failures(Exponential(7200), Exponential(300))


def test_defaults(read, tmp_path):
    scenario = read("format: 1\ntasks: [{id: a, time: 1}]", "Pump.YML")
    assert (scenario.name, scenario.unit, scenario.target) == ("Pump", "s", None)
    assert scenario.source == str(tmp_path / "Pump.YML")


@pytest.mark.parametrize("id", ["010", "1.10", "no", "true", "null", "1e3", "12:30", "2026-01-01"])
def test_ids_are_text_as_typed(read, id):
    text = f"format: 1\ntasks:\n- id: {id}\n  time: 1\n- id: b\n  time: 1\n  after:\n  - {id}"
    first, second = read(text).tasks
    assert (first.id, second.after) == (id, (id,))


def test_the_unit_holds_wherever_it_stands(read):
    scenario = read("tasks: [{id: a, time: 20 s}, {id: b, time: 0.1}]\nunit: min\nformat: 1")
    assert [task.time for task in scenario.tasks] == [Fraction(1, 3), Fraction(1, 10)]


def test_a_recovered_number_gets_a_note(read):
    (note,) = read("format: 1\ntasks: [{id: a, time: 0.3333333333333333}]").notes
    assert "0.3333333333333333 as 1/3" in note
    assert not read("format: 1\ntasks: [{id: a, time: 0.5000000000000000}]").notes


def test_a_misspelt_override_gets_a_note(read):
    (note,) = read(GEARBOX.replace("{lathe: {count: 2}}", "{lahte: {count: 2}}")).notes
    assert "'lahte'" in note


def test_a_faulty_proposal_is_read_as_it_stands(read):
    text = GEARBOX.replace("tasks: [turn, clamp]", "tasks: [mark]")
    assert [station.tasks[0].id for station in read(text).proposal] == ["mark", "mark"]


def test_a_loop_that_another_route_avoids_is_no_error(read):
    scenario = read("""
format: 1
tasks:
- id: a
  routes:
  - [{machine: operator, time: 1, id: x, after: [y]}]
  - [{machine: operator, time: 2}]
- {id: b, operations: [{machine: operator, time: 1, id: y, after: [x]}]}
""")
    assert len(scenario.task("a").routes) == 2


@pytest.mark.parametrize("style", [{"indent": "\t"}, {"separators": (",", ":")}])
def test_json_is_the_same_scenario(read, style):
    text = GEARBOX.replace("Öl", "\U0001f527")
    from_json = read(json.dumps(YAML(typ="safe").load(text), **style), "line.json")
    assert replace(from_json, source=None) == replace(read(text), source=None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(read, encoding):
    scenario = read(GEARBOX.replace("\n", "\r\n").encode(encoding))
    assert replace(scenario, notes=()) == read(GEARBOX)
    assert bool(scenario.notes) == (encoding == "cp1252")


def test_a_document_can_be_changed_in_one_place(tmp_path):
    path = tmp_path / "line.yaml"
    text = "format: 1\ntasks:\n- &a {id: a, time: {min: 1, max: 3}}\n- {<<: *a, id: b}"
    path.write_text(text, encoding="utf-8")
    document = load_document(path)
    document.data["tasks"][1]["time"]["max"] = 4.5
    assert [task.time for task in build_scenario(document).tasks] == [2, Fraction(11, 4)]


def test_the_models_give_a_json_schema():
    assert ScenarioFile.model_json_schema()["required"] == ["format", "tasks"]


@pytest.mark.parametrize("path", sorted(CASES.rglob("*.yaml")), ids=lambda path: path.stem)
def test_cases_agree_with_a_plain_yaml_load(read, path):
    plain = YAML(typ="safe").load(path)
    scenario = read(path.read_bytes())
    assert [(task.id, list(task.after)) for task in scenario.tasks] == [
        (task["id"], task.get("after", [])) for task in plain["tasks"]
    ]
    assert len(scenario.proposal) == len(plain.get("stations", []))


def test_workbook_libraries_are_imported_only_for_workbooks():
    code = (
        "import pathlib, sys, twin.readers as r;"
        "r.read_scenario(pathlib.Path(sys.argv[1]));"
        "print(any(m in sys.modules for m in ('openpyxl', 'python_calamine')))"
    )
    command = [sys.executable, "-c", code, str(CASES / "stations" / "graham.yaml")]
    assert subprocess.check_output(command).strip() == b"False"
