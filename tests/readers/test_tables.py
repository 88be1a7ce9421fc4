from fractions import Fraction

import pytest

import twin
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
    "unquoted list at the end": TABLE.replace("NA c", "NA,c"),
    "list in words": TABLE.replace("NA c", "na and C"),
    "list in brackets": TABLE.replace("NA c", "\"['NA', 'c']\""),
    "names for ids": TABLE.replace("NA c", "Bore; Seal"),
    "zeros lost": TABLE.replace(",010", ",10"),
    "header again": TABLE.replace("c,Seal", HEADER + "\nc,Seal"),
    "heading and footnote": TABLE.replace("c,Seal", "Final assembly\nc,Seal") + "\nDrawn in May",
    "unlabelled total": TABLE.replace("30 s", "0.5") + ",,4.25,\n,Takt time,2,",
    "figures below the total": TABLE + "Total,,4.25,\nShift length,,480,",
    "dashes in a row of units": TABLE.replace(HEADER, "id,name,time,predecessors\n-,-,min,-"),
    "title block": "Operation,Pump,Cycle time,60\nStation,3\n" + TABLE,
    "unit in a title": "All times in minutes\n" + TABLE.replace(" (min)", ""),
    "unit in a second row": TABLE.replace(HEADER, "id,name,time,predecessors\n,,[min],"),
    "unknown headers": TABLE.replace(HEADER, "Tunnus,Nimi,Kesto (min),Edeltäjät"),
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
        ("time (min)", "time (days)", 1, "--unit"),
        ("time (min)", "time (0.001 min)", 1, "--unit"),
        ("1.25", "#REF!", 3, "Time of task 'NA'"),
        ("1.25", "", 3, "missing"),
        ("1.25", "-1", 3, "negative"),
        ("1.25", '"1,250"', 3, "decimals or thousands"),
        ("c,Seal", "\n,Seal", 5, "no id"),
        ("c,Seal", "#REF!,Seal", 4, "no id"),
        ("c,Seal", "NA,Seal", 4, "'NA' appears twice, first in row 3"),
        ("Seal", '"Seal', 4, "cannot be split"),
        ("NA c", "NA,x", 5, "more cells"),
        ("0.5,", "0,5,", 2, "more cells"),
        ("NA c", "#REF!", 5, "Predecessors of task 'd'"),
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
    [
        ("Установить корпус насоса", "cp1251"),
        ("ハウジングを取り付ける", "cp932"),
        ("装配", "gb18030"),
        ("조립", "cp949"),
        ("Мыть корпус", "cp1251"),
        ("Montaż", "cp1250"),
    ],
)
def test_other_scripts_are_detected(read, name, encoding):
    scenario = read(f"id,name,time\na,{name},1".encode(encoding), "tasks.csv")
    assert scenario.tasks[0].name == name
    assert encoding in scenario.notes[-1]


def test_size_limits(refusal):
    assert "200 columns" in refusal("id,time" + ",x" * 500, "tasks.csv").cause
    assert "limit is 50,000" in refusal("id,time\n" + "a,1\n" * 100_000, "tasks.csv").cause


def test_a_comma_that_may_mark_thousands_is_refused(refusal):
    assert "thousands" in refusal('id,time\na,"1,250"\nb,900', "tasks.csv").cause


def test_notes_say_what_was_assumed_and_left_unused(read):
    notes = " ".join(read("id,time,after,note\na,1,,saw", "tasks.csv").notes)
    assert "No unit" in notes and "unused: 'note'" in notes


def test_without_predecessors_the_rows_are_a_chain(read):
    scenario = read("task\ttime\nFit cover\t1\nTest\t2", "tasks.tsv")
    assert scenario.tasks[1].after == ("Fit cover",)
    assert "row above" in scenario.notes[-1]
    assert read("task\ttime\na\t1\nb\t2", "tasks.tsv", free_order=True).tasks[1].after == ()


def test_zero_means_no_predecessor_unless_it_is_an_id(read):
    assert read("id,time,after\n1,5,0", "a.csv").tasks[0].after == ()
    assert read("id,time,after\n0,5,\n1,5,0", "a.csv").tasks[1].after == ("0",)


@pytest.mark.parametrize(("header", "time"), [("time_s", Fraction(1, 2)), ("time", 30)])
def test_a_scenario_takes_a_table_in_its_own_unit(read, tmp_path, header, time):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "t.csv").write_text(f"id,{header},after\na,30,", encoding="utf-8")
    scenario = read("format: 1\nunit: min\ntasks: data\\t.csv\nstations: [{tasks: [a]}]")
    assert scenario.proposal[0].coarse_time == time


@pytest.mark.parametrize("row", public_rows("tables/expected.csv"))
def test_public_tables(row):
    scenario = read_scenario(PUBLIC / "tables" / row["file"])
    assert len(scenario.tasks) == int(row["task_count"])
    if scenario.mix:
        by_product = [[t.for_product(p) for t in scenario.tasks] for p in (0, 1)]
        assert [sum(task.time for task in tasks if task) for tasks in by_product] == [165, 168]
        assert sum(len(task.after) for task in scenario.tasks) == 23
    else:
        work_content = sum(task.time for task in scenario.tasks)
        assert work_content * SECONDS[scenario.unit] == int(row["work_content_s"])


@pytest.mark.parametrize("row", public_rows("tables/expected.csv", lambda row: row["stations"]))
def test_public_tables_have_their_known_cycle_time(row):
    result = twin.balance_line(PUBLIC / "tables" / row["file"], stations=int(row["stations"]))
    assert result.balance.cycle_time * SECONDS[result.unit] == pytest.approx(
        int(row["cycle_time_s"])
    )
