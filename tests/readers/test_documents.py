from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.data import CASES, SCENARIOS
from tests.readers.test_products import LINE
from twin.model.errors import InputError
from twin.readers import Document, build_scenario, load_document, read_scenario, to_yaml

SHIPPED = sorted([*SCENARIOS.rglob("*.yaml"), *CASES.rglob("*.yaml")])


def essence(scenario):
    return replace(scenario, notes=(), source=None)


def through_yaml(document, folder):
    path = folder / "copy.yaml"
    path.write_text(to_yaml(document), encoding="utf-8")
    return essence(read_scenario(path))


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_a_shipped_scenario_reads_back_the_same(path, tmp_path):
    document = load_document(path)
    assert through_yaml(document, tmp_path) == essence(build_scenario(document))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.yaml", LINE),
        ("a.csv", "id,time (min),after\nnull,20 s,\n010,1,null"),
        ("a.in2", "2\n3\n4.5\n1,2\n-1,-1"),
    ],
)
def test_every_kind_of_file_is_a_document(read, tmp_path, name, text):
    scenario = read(text, name)
    assert through_yaml(load_document(tmp_path / name), tmp_path) == essence(scenario)


@example(text="?0")
@given(st.text(min_size=1).filter(str.strip) | st.sampled_from(["~", "a: b", "[x", "- y", "#"]))
def test_any_text_survives(tmp_path_factory, text):
    folder = tmp_path_factory.getbasetemp()
    task = {"id": text, "name": text, "time": Fraction(1, 3), "attributes": {"x": 2.5}}
    document = Document({"format": "1", "name": text, "tasks": [task]}, folder / "a.yaml")
    assert through_yaml(document, folder) == essence(build_scenario(document))


def test_a_named_table_is_inlined_and_keeps_its_rows(read, tmp_path):
    (tmp_path / "t.csv").write_text("id,time,after\na,1,\nb,2,a", encoding="utf-8")
    read("format: 1\ntasks: t.csv")
    document = load_document(tmp_path / "line.yaml")
    document.data["tasks"][1]["after"] = ["z"]
    with pytest.raises(InputError, match=r"t\.csv"):
        build_scenario(document)
