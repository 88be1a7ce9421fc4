"""What a real run leaves behind: its workbook, its JSON, its provenance and its work sheets."""

import hashlib
import json
import re
import shlex
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from lxml import html
from typer.testing import CliRunner

import twin
from twin.cli.commands import app
from twin.readers import read_scenario

LINE = """
format: 1
name: Cell
target: {cycle_time: 99}
machines:
  press:
    changeovers: [{from: a, to: b, time: 4}, {from: b, to: a, time: 3}]
tasks:
  - {id: '010', name: '=SUM(A1)', time: {min: 8, max: 12}, category: waste}
  - id: fit
    after: ['010']
    operations: [{machine: operator, time: 5}, {machine: press, mode: a, time: 10}]
  - {id: seal, after: [fit], operations: [{machine: press, mode: b, time: {min: 6, max: 8}}]}
  - {id: pack, name: 포장, after: [seal], time: 30}
rules: [{apart: [fit, pack]}, {together: [fit, seal]}]
line: {buffer: 1}
simulation: {replications: 2, parts: 50}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my line.yaml").write_text(LINE, encoding="utf-8")


def run(**options):
    return twin.run("my line.yaml", **{"cycle_time": 45, "jobs": 1} | options)


def test_the_workbook_holds_the_whole_scenario_with_the_options_and_the_result():
    result = run(seed=7)
    given, read = read_scenario(Path("my line.yaml")), read_scenario(Path("reports/cell.xlsx"))
    assert (read.tasks, read.rules) == (given.tasks, given.rules)
    assert read.proposal == given.stations([station.tasks for station in result.stations])
    assert (read.target.takt, read.simulation) == (45, replace(given.simulation, seed=7))


def test_products_copies_and_equipment_survive_too():
    text = """
    format: 1
    name: Cell
    products: [A, B]
    tasks: [{id: a, times: {A: 80, B: 50}}, {id: b, after: [a], times: {B: 30}}]
    stations: [{name: Weld, failures: {mtbf: 1 h, mttr: 1 min}}]
    simulation: {replications: 2, parts: 50}
    """
    Path("my line.yaml").write_text(text, encoding="utf-8")
    result = run(max_copies=2, mix={"A": 2, "B": 1}, cycle_time=40)
    again = twin.validate_line("reports/cell.xlsx", jobs=1, out=None)
    assert result.stations[0].copies == 2
    assert (again.stations, again.mix, again.target) == (result.stations, result.mix, result.target)
    assert again.simulation.throughputs == result.simulation.throughputs


def test_an_edited_workbook_is_validated_and_never_overwritten():
    run()
    path = Path("reports/cell.xlsx")
    book = openpyxl.load_workbook(path)
    header, first, *_, last = book["Assignment"].rows
    assert (first[0].value, first[1].value, first[1].data_type) == ("010", "=SUM(A1)", "s")
    last[[cell.value for cell in header].index("station")].value = "S1"
    book.save(path)
    edited = path.read_bytes()
    result = twin.validate_line(path, jobs=1)
    assert "must not share a station" in result.problems[0].message
    assert Path(result.report).name == "cell-validation.html"
    assert Path(run().report).name == "cell-2.html"
    assert path.read_bytes() == edited


def test_the_workbook_charts_the_loads():
    result = run()
    with zipfile.ZipFile("reports/cell.xlsx") as archive:
        chart = archive.read("xl/charts/chart1.xml").decode()
    loads = openpyxl.load_workbook("reports/cell.xlsx")["Loads"]
    bars, line = re.findall(r"<val><numRef><f>'Loads'!(.*?)</f>", chart)
    assert [cell.value for (cell,) in loads[bars]] == [s.worst_time for s in result.stations]
    assert [cell.value for (cell,) in loads[line]] == [45, 45]


def test_an_untouched_workbook_is_renewed_unless_it_is_the_input():
    assert run().report == run().report
    assert Path(twin.run("reports/cell.xlsx", jobs=1).report).name == "cell-2.html"


def test_text_that_no_cell_can_hold_costs_the_assignment_sheet_alone():
    Path("my line.yaml").write_text(LINE.replace("포장", '"a\\x01b"'), encoding="utf-8")
    assert "no Assignment sheet" in run().notes[-1]
    assert openpyxl.load_workbook("reports/cell.xlsx").sheetnames[0] == "Summary"


def test_the_command_repeats_the_run_and_names_no_path_of_its_own(tmp_path):
    result = run(seed=3)
    origin = result.provenance
    digest = hashlib.sha256(Path("my line.yaml").read_bytes()).hexdigest()
    assert [(file.path, file.sha256) for file in origin.inputs] == [("my line.yaml", digest)]
    again = CliRunner().invoke(app, [*shlex.split(origin.command)[1:], "--json"])
    assert json.loads(again.stdout)["simulation"] == result.to_dict()["simulation"]
    page = Path(result.report).read_text(encoding="utf-8")
    assert digest in page
    assert tmp_path.name not in page + Path("reports/cell.json").read_text(encoding="utf-8")


def test_the_command_takes_no_file_for_an_option():
    Path("my line.yaml").rename("-a.yaml")
    assert not twin.balance_line("-a.yaml").provenance.command.split()[2].startswith("-")


def test_a_table_that_the_scenario_names_is_an_input_too():
    Path("tasks.csv").write_text("id,time\na,5\n", encoding="utf-8")
    Path("my line.yaml").write_text("format: 1\ntasks: tasks.csv", encoding="utf-8")
    inputs = twin.balance_line("my line.yaml", cycle_time=9).provenance.inputs
    assert [file.path for file in inputs] == ["my line.yaml", "tasks.csv"]


def test_a_comparison_has_its_provenance_too():
    found = twin.what_if("my line.yaml", set={"line.buffer": [0, 2]}, jobs=1)
    assert found.provenance.command.endswith("--set line.buffer=0,2 --jobs 1")
    assert found.provenance.inputs[0].sha256 in Path(found.report).read_text(encoding="utf-8")


def test_the_report_is_drawn_again_from_the_json_alone():
    result = run()
    Path("my line.yaml").unlink()
    assert twin.load_result("reports/cell.json") == result
    assert CliRunner().invoke(app, ["report", "reports/cell.json", "--out", "new"]).exit_code == 0
    assert Path("new/cell.html").read_bytes() == Path("reports/cell.html").read_bytes()
    assert len(read_scenario(Path("new/cell.xlsx")).proposal) == 2
    assert repr(result).startswith("<Result 'Cell': meets the target, stations: 2, ")


@pytest.mark.parametrize("text", [None, "", "[]", '{"base": {}}', '{"format": 1, "verdict": 3}'])
def test_what_is_no_result_is_refused(text):
    if text is not None:
        Path("other.json").write_text(text, encoding="utf-8")
    with pytest.raises(twin.InputError, match=r"other\.json"):
        twin.load_result("other.json")


def test_a_work_sheet_has_the_running_cycle_on_mean_times():
    sheet = html.parse(run().report).xpath('//*[@class="sheet"]')[0]
    rows = [[cell.text_content() for cell in row[2:]] for row in sheet.xpath(".//tbody/tr")]
    assert rows == [["0 s", "10 s"], ["10 s", "18 s"], ["28 s", "11 s"]]
    assert "after a changeover of 3 s" in sheet.text_content().replace("\xa0", " ")
