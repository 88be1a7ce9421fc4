import json

import jsonschema
import openpyxl
import pytest
from ruamel.yaml import YAML
from typer.testing import CliRunner

import twin
from tests.data import ROOT
from tests.readers.test_documents import SHIPPED, essence
from tests.readers.test_products import LINE
from tests.readers.test_workbooks import EVERYTHING
from twin.cli.commands import app
from twin.readers import read_scenario

PUBLISHED = ROOT / "docs" / "scenario.schema.json"


def test_the_two_templates_hold_one_line_that_runs(tmp_path):
    paths = [twin.init(tmp_path / name).path for name in ("a.yaml", "a.xlsx")]
    assert essence(read_scenario(paths[0])) == essence(read_scenario(paths[1]))
    assert twin.run(paths[1], out=None, jobs=1).verdict == "meets"


def test_a_table_becomes_a_scenario(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text("a,b,c\n1,=A1,0.5\n2,Fit arm,1", encoding="utf-8")
    command = ["init", "--from", "t.csv", "--unit", "min", "--cycle-time", "1"]
    assert "Wrote t.yaml" in CliRunner().invoke(app, command).output
    scenario = read_scenario(tmp_path / "t.yaml")
    assert (scenario.unit, scenario.target.takt, scenario.tasks[1].after) == ("min", 1, ("1",))
    cell = openpyxl.load_workbook(twin.init("t.xlsx", source="t.yaml").path).active["B2"]
    assert (cell.value, cell.data_type) == ("=A1", "s")


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("mine.yaml", {}, "exists already"),
        ("a.doc", {}, "cannot be written"),
        ("no/a.yaml", {}, "cannot be written"),
        ("a.yaml", {"unit": "min"}, "--from"),
    ],
)
def test_refusals_write_nothing(tmp_path, name, options, words):
    (tmp_path / "mine.yaml").write_bytes(b"mine")
    with pytest.raises(twin.InputError, match=words):
        twin.init(tmp_path / name, **options)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"mine"]


def test_the_published_schema_is_current(tmp_path):
    """To renew it: delete it, and run `twin init docs/scenario.schema.json --schema`."""
    written = twin.init(tmp_path / "s.json", schema=True).path
    assert json.loads(written.read_bytes()) == json.loads(PUBLISHED.read_bytes())


def test_the_schema_accepts_scenarios_and_finds_mistakes():
    schema, load = json.loads(PUBLISHED.read_bytes()), YAML(typ="safe").load
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for source in (*SHIPPED, ROOT / "twin" / "readers" / "template.yaml", LINE, EVERYTHING):
        validator.validate(load(source))
    for right, wrong in [("copies", "copys"), ("max: 10", "mux: 10"), ("format: 1", "format: 2")]:
        assert not validator.is_valid(load(LINE.replace(right, wrong)))
