from fractions import Fraction

import pytest

from tests.data import PUBLIC, public_rows
from twin.model.units import SECONDS
from twin.readers import read_scenario

TABLE = """\
id,name,time (min),predecessors
010,Gehäuse prüfen,0.5,
NA,Bore,1.25,010
c,Seal,30 s,010
d,Pack,2,NA c
"""
TASKS = [
    ("010", "Gehäuse prüfen", Fraction(1, 2), ()),
    ("NA", "Bore", Fraction(5, 4), ("010",)),
    ("c", "Seal", Fraction(1, 2), ("010",)),
    ("d", "Pack", 2, ("NA", "c")),
]
HEADER = "id,name,time (min),predecessors"

SAVED_AGAIN = {
    "plain": TABLE,
    "utf-16 with tabs": TABLE.replace(",", "\t").encode("utf-16"),
    "byte-order mark": TABLE.encode("utf-8-sig"),
    "german excel": TABLE.replace(",", ";").replace(".", ",").encode("cp1252"),
    "old mac line ends": TABLE.replace("\n", "\r"),
    "title": 'Line 4; "draft"\n\n' + TABLE,
    "separator hint": "sep=,\n" + TABLE,
    "blank rows and columns": TABLE.replace("\n", ",,\n,,,\n\n"),
    "padding": TABLE.replace(",", " , "),
    "total": TABLE + "Total,,4.25,\n",
    "dash for none": TABLE.replace("0.5,", "0.5,-"),
    "quoted list": TABLE.replace("NA c", '"NA, c,"'),
    "spellings": TABLE.replace(HEADER, "Task No.,TASK,Duration in Minutes,Predecessor(s)"),
    "other spellings": TABLE.replace(HEADER, "Element,Description,SAM,Immediate Predecessors"),
}


@pytest.mark.parametrize("form", SAVED_AGAIN)
def test_a_table_reads_the_same_however_it_is_saved(read, form):
    scenario = read(SAVED_AGAIN[form], "tasks.CSV")
    assert [(task.id, task.name, task.time, task.after) for task in scenario.tasks] == TASKS
    assert (scenario.name, scenario.unit) == ("tasks", "min")


@pytest.mark.parametrize(
    ("right", "wrong", "row", "words"),
    [
        ("time (min)", "time (ms)", 1, "No header row"),
        ("name", "duration", 1, "Several columns"),
        ("predecessors", "successors", 1, "'successors'"),
        ("1.25", "#REF!", 3, "Time of task 'NA'"),
        ("1.25", "", 3, "missing"),
        ("1.25", "-1", 3, "negative"),
        ("1.25", '"1,25"', 3, "mix points with commas"),
        ("c,Seal", "\n,Seal", 5, "no task id"),
        ("c,Seal", "NA,Seal", 4, "appears twice"),
        ("Seal", '"Seal', 4, "cannot be split"),
        ("NA c", "NA,c", 5, "more cells"),
        ("NA c", "NA" + ",c" * 40, 5, "cannot be split"),
        ("NA c", "NA;01", 5, "Did you mean '010'?"),
        ("0.5,", "0.5,c", 2, "'010' -> 'c' -> '010'"),
    ],
)
def test_a_mistake_is_named_with_its_row(refusal, right, wrong, row, words):
    error = refusal(TABLE.replace(right, wrong), "tasks.csv")
    assert words in str(error)
    assert error.place == f"row {row}"


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page(refusal):
    content = TABLE.encode("utf-8").replace(b"Seal", b"Se\xe4l")
    assert "line 4" in refusal(content, "tasks.csv").cause


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Установить корпус насоса", "cp1251"), ("ハウジングを取り付ける", "cp932")],
)
def test_other_scripts_are_detected(read, name, encoding):
    scenario = read(f"id,name,time\na,{name},1".encode(encoding), "tasks.csv")
    assert scenario.tasks[0].name == name
    assert encoding in scenario.notes[0]


def test_size_limits(refusal):
    assert "200 columns" in refusal("id,time" + "," * 500, "tasks.csv").cause
    assert "limit is 50,000" in refusal("id,time\n" + "a,1\n" * 100_000, "tasks.csv").cause


def test_a_comma_that_may_mark_thousands_is_refused(refusal):
    assert "thousands" in refusal('id,time\na,"1,250"\nb,900', "tasks.csv").cause


def test_notes_say_what_was_assumed_and_left_unused(read):
    notes = " ".join(read("id,time,after,tool\na,1,,saw", "tasks.csv").notes)
    assert "no unit" in notes and "unused: 'tool'" in notes


def test_without_predecessors_the_rows_are_a_chain(read):
    scenario = read("task\ttime\nFit cover\t1\nTest\t2", "tasks.tsv")
    assert scenario.tasks[1].after == ("Fit cover",)
    assert "row above" in scenario.notes[-1]


def test_zero_means_no_predecessor_unless_it_is_an_id(read):
    assert read("id,time,after\n1,5,0", "a.csv").tasks[0].after == ()
    assert read("id,time,after\n0,5,\n1,5,0", "a.csv").tasks[1].after == ("0",)


@pytest.mark.parametrize(("header", "time"), [("time_s", Fraction(1, 2)), ("time", 30)])
def test_a_scenario_takes_a_table_in_its_own_unit(read, tmp_path, header, time):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "t.csv").write_text(f"id,{header},after\na,30,", encoding="utf-8")
    scenario = read("format: 1\nunit: min\ntasks: data\\t.csv\nstations: [{tasks: [a]}]")
    assert scenario.proposal[0].coarse_time == time


READABLE = ("wagon.csv", "five_tasks.csv", "garment", "marqueze", "arc83")


@pytest.mark.parametrize(
    "row", public_rows("tables/expected.csv", lambda row: row["file"].startswith(READABLE))
)
def test_public_tables(row):
    scenario = read_scenario(PUBLIC / "tables" / row["file"])
    assert len(scenario.tasks) == int(row["task_count"])
    work_content = sum(task.time for task in scenario.tasks)
    assert work_content * SECONDS[scenario.unit] == int(row["work_content_s"])
