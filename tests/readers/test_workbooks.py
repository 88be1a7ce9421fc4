import io
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.readers.test_documents import SHIPPED, essence
from tests.readers.test_products import LINE
from twin.readers import (
    Document,
    build_scenario,
    limits,
    load_document,
    read_scenario,
    to_sheets,
    to_xlsx,
)

TASKS = [["id", "time", "predecessors"], [1, 30, None], [2, 75, 1]]
BARE = [row[:2] for row in [*TASKS, [3, 5]]]


def xlsx(change=lambda book: None, **sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(stream)
    return stream.getvalue()


def zipped(**parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def ods(last):
    def cell(text):
        content = f"<text:p>{text}</text:p>"
        return f'<table:table-cell office:value-type="string">{content}</table:table-cell>'

    rows = [map(cell, TASKS[0]), map(cell, ["1", "30"]), [cell("2"), cell("75"), last]]
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces} "
        'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">'
        f'<table:table table:name="A">{body}</table:table></office:document-content>'
    )
    parts = {"content.xml": content, "META-INF/manifest.xml": "<manifest/>"}
    return zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet", **parts)


def figures(scenario):
    return [(task.id, task.time, task.after) for task in scenario.tasks]


def test_every_kind_of_workbook_with_and_without_an_error(read, refusal):
    xls = (Path(__file__).parent / "tasks.xls").read_bytes()
    one = '<table:table-cell office:value-type="float" office:value="1"/>'
    broken = (
        '<table:table-cell office:value-type="string" office:string-value="" '
        'calcext:value-type="error"><text:p>#REF!</text:p></table:table-cell>'
    )
    clocks = [TASKS[0], [1, time(0, 0, 30)], [2, timedelta(seconds=75), 1]]
    for content, name in [(xls, "t.xls"), (ods(one), "t.ods"), (xlsx(A=clocks), "wrong.csv")]:
        assert figures(read(content, name)) == [("1", 30, ()), ("2", 75, ("1",))]
    for error in (
        refusal(xls, "t.xls", sheet="broken"),
        refusal(ods(broken), "t.ods"),
        refusal(xlsx(A=[*TASKS[:2], [2, 75, "#REF!"]]), "t.xlsx"),
    ):
        assert "task '2'" in error.cause and "#REF!" in error.cause and "row 3" in error.place


@pytest.mark.parametrize(
    ("cell", "words"), [("=A2", "formula has no result"), (datetime(2026, 1, 2), "into the date")]
)
def test_a_list_that_the_spreadsheet_has_lost(refusal, cell, words):
    assert words in refusal(xlsx(A=[*TASKS[:2], [2, 75, cell]]), "t.xlsx").cause


def test_the_sheet_of_tasks(read, refusal):
    scenario = read(xlsx(Cover=[["Lamp line"], ["Rev", 3]], Data=TASKS), "t.xlsx")
    assert "sheet 'Data'" in scenario.notes[0] and "unused: sheet 'Cover'" in scenario.notes[-1]
    assert "--sheet" in refusal(xlsx(Old=TASKS, New=BARE), "t.xlsx").remedy
    assert len(read(xlsx(Old=TASKS, New=BARE), "t.xlsx", sheet="new").tasks) == 3


def test_pairs_on_another_sheet(read, refusal):
    pairs = [[1, 3], [2, 3]]
    for name in ("Vorrangbeziehungen", "Sheet2"):
        assert read(xlsx(Data=BARE, **{name: pairs}), "t.xlsx").tasks[2].after == ("1", "2")
    unclear = xlsx(Data=BARE, Clashes=pairs)
    assert "--precedence 'Clashes'" in refusal(unclear, "t.xlsx").remedy
    assert read(unclear, "t.xlsx", precedence=Path("Clashes")).tasks[2].after == ("1", "2")
    error = refusal(xlsx(Data=BARE, Precedence=[["from", "to"], [1, 2], [2, 9]]), "t.xlsx")
    assert error.place == "sheet 'Precedence', row 3"


def test_a_merged_station_holds_all_its_rows(read):
    rows = [["station", "task", "time"], ["B", "x", 1], [None, "y", 1], ["A", "z", 1]]
    content = xlsx(lambda book: book["A"].merge_cells("A2:A3"), A=rows)
    assert [len(station.tasks) for station in read(content, "t.xlsx").proposal] == [1, 2]


def test_a_mistake_on_another_sheet_names_its_row(refusal):
    operations = [["task", "machine", "time"], [1, "operator", 3], [2, "mil", 4]]
    error = refusal(
        xlsx(Tasks=TASKS, Machines=[["machine"], ["mill"]], Operations=operations), "t.xlsx"
    )
    assert error.place == "sheet 'Operations', row 3" and "'mill'" in error.remedy


def test_limits(refusal):
    large = zipped(part=b" " * (limits.UNPACKED_MEGABYTES * 2**20 + 1))
    assert "Unpacked" in refusal(large, "t.xlsx").cause
    wide = '<table:table-cell office:value-type="float" table:number-columns-repeated="9000"/>'
    assert "200 columns" in refusal(ods(wide), "t.ods").cause
    far = xlsx(lambda book: book["A"].cell(1_000_000, 16_000, "x"), A=TASKS)
    assert "limit" in refusal(far, "t.xlsx").cause
    assert "damaged" in refusal(xlsx(A=TASKS)[:900], "t.xlsx").cause


def through_workbook(document, folder):
    (folder / "copy.xlsx").write_bytes(to_xlsx(to_sheets(document)))
    return essence(read_scenario(folder / "copy.xlsx"))


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_a_shipped_scenario_fits_in_a_workbook(path, tmp_path):
    document = load_document(path)
    assert through_workbook(document, tmp_path) == essence(build_scenario(document))


EVERYTHING = """\
format: 1
name: 1,5
unit: min
target: {demand: 400, available_time: 7.5 h}
machines: {arm: null, saw: {count: 2, cost_limit: 9}}
tasks:
  - {id: total, name: =1+1, time: 20 s, tools: [a b, "c,d"], attributes: {weight: 2.50}}
  - {id: "0", time: {distribution: empirical, values: [1, 2 s]}, after: total}
  - id: "-"
    after: ["0", total]
    routes: [[{machine: arm, time: 1, id: x}], [{machine: saw, time: {min: 1, max: 2}, cost: 1}]]
  - {id: free, time: 3, operations: [{machine: arm, time: 1, after: x, name: "{odd}"}]}
rules: [{task: total, stations: [1, 2]}, {limit: weight, max: 3}, {apart: ["0", "-"]}]
stations:
  - {name: Z, tasks: [total, "0"], failures: null, machines: {saw: {count: 0}}, scrap: 0.01}
  - {tasks: [], failures: {mttr: {min: 1, max: 2}}, cell: {planner: any}}
  - {name: A, tasks: ["0", "-"], transfer_after: 30 s, buffer_after: 0}
line:
  paced: false
  failures: {mtbf: {distribution: exponential, mean: 2 h}, mttr: 5}
  shift: {length: 8 h, breaks: [{at: 4 h, duration: 30}]}
simulation: {seed: 18446744073709551615}
"""


@pytest.mark.parametrize("text", [LINE + "mix: {sequence: [A, A, B, A]}", EVERYTHING])
def test_every_key_fits_in_a_workbook(read, tmp_path, text):
    scenario = read(text)
    assert through_workbook(load_document(tmp_path / "line.yaml"), tmp_path) == essence(scenario)


NAMES = st.text("ab1 0,;.-[{'=", min_size=1, max_size=4).filter(lambda text: text == text.strip())


@example(names=["0..", "0", "00"])
@given(
    st.lists(
        NAMES | st.sampled_from(["none", "Sum", "time", "id"]), min_size=3, max_size=5, unique=True
    )
)
def test_any_names_fit_in_a_workbook(tmp_path_factory, names):
    folder = tmp_path_factory.getbasetemp()
    tasks = [
        {"id": id, "name": id, "times": {id: "2"}, "after": names[1:index], "tools": names[:index]}
        for index, id in enumerate(names)
    ]
    stations = [{"name": id, "tasks": [id]} for id in names]
    data = {
        "format": "1",
        "name": names[0],
        "products": names,
        "tasks": tasks,
        "stations": stations,
    }
    document = Document(data, folder / "a.yaml")
    assert through_workbook(document, folder) == essence(build_scenario(document))
