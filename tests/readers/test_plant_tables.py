"""Bulletins, time studies and Yamazumi sheets: each is read rightly, or refused with its cause.

In the tables, "|" ends a row.
"""

import pytest

from tests.readers.test_workbooks import xlsx
from twin.model.units import SECONDS

SECONDS_OF_TASKS = [12, 24, 9]
IN_MINUTES = "Base;0.2|Arm;0.4|Cable;0.15"
IN_SECONDS = "Base;12|Arm;24|Cable;9"
SIX = "Base;12|Arm;24|Cable;9|Screws;15|Light;30|Box;18"
DIAMOND = [[], [0], [0], [1, 2]]


@pytest.fixture
def table(read):
    return lambda text, **options: read(text.replace("|", "\n"), "t.csv", **options)


def seconds(scenario):
    return [task.time * SECONDS[scenario.unit] for task in scenario.tasks]


def links(scenario):
    return [sorted(scenario.task_index[id] for id in task.after) for task in scenario.tasks]


def stations(scenario):
    return [[task.label for task in station.tasks] for station in scenario.proposal]


@pytest.mark.parametrize(
    "text",
    [
        f"Operation;SAM @ 100%|{IN_MINUTES}",
        f"Operasyon;Std. Süre (dk.)|{IN_MINUTES}",
        f"Công đoạn;Thời gian (phút)|{IN_MINUTES}|Tổng;0.75",
        f"Vorgang;Taktzeit [s]|{IN_SECONDS}",
        "Vorgang;tr [min];te [min]|Base;5;0,2|Arm;6;0,4|Cable;5;0,15",
        "Vorgang;Zeit in 1/100 min|Base;20|Arm;40|Cable;15",
        "要素作業;工数(DM)|Base;20|Arm;40|Cable;15",
        "Element;Obs 1;Obs 2;Rating;Normal time|Base;9;11;1.2;12|Arm;19;21;1.2;24|Cable;8;10;1;9",
        "Element;Min;Avg;Max|Base;11;12;18|Arm;23;24;30|Cable;8;9;15",
        "Element;1st;2nd;3rd;Min;Max|Base;11;11;14;11;14|Arm;24;24;24;24;24|Cable;8;8;11;8;11",
        ";Time (min)|Element;1;2;3|Base;.1;.2;.3|Arm;.4;.4;.4|Cable;.1;.2;.15",
        "Task;Time;Qty;Total time|Base;12;1;12|Arm;6;4;24|Cable;9;1;9",
        "Task;Manual time;Walk time;Total time|Base;10;2;12|Arm;20;4;24|Cable;8;1;9",
        "Task;VA (min);NVA (min);Total|Base;.1;.1;.2|Arm;.3;.1;.4|Cable;.1;.05;.15",
        "Operation;SMV;|;M/C;Helper|Base;0.2;|Arm;;0.4|Cable;0.15;",
        "Task;Time|Base;12:00:12 AM|Arm;12:00:24 AM|Cable;12:00:09 AM",
        "Task Time|Base 12|Arm  24|Cable 9",
    ],
)
def test_the_time_that_counts(table, text):
    assert seconds(table(text)) == SECONDS_OF_TASKS


@pytest.mark.parametrize(
    ("text", "source"),
    [
        (f"Line 3 - task times (minutes)|Task;Time|{IN_MINUTES}", "as row 1 says"),
        (f"Task;Time|{IN_MINUTES}||Note: all times are in minutes", "as row 6 says"),
        (f"Task;Time|{IN_MINUTES}|Total (min);0.75", "as the total says"),
        (f"Task;Time|{IN_MINUTES}|Total;0.75 min", "as the total says"),
        ("Task;Time;|Base;0.2;min|Arm;0.4;min|Cable;0.15;min", "beside them"),
        (f"Task;Time|{IN_SECONDS}|Total (min);0.75", "No unit"),
        (f"Shift time in minutes;480||Task;Time|{IN_SECONDS}", "No unit"),
    ],
)
def test_a_unit_outside_the_header(table, text, source):
    scenario = table(text)
    assert seconds(scenario) == SECONDS_OF_TASKS and source in scenario.notes[1]


def test_a_unit_in_the_format_of_the_cells(read):
    def show_minutes(book):
        for cell in book["A"]["B"]:
            cell.number_format = '0.00\\ "min"'

    rows = [["task", "time"], ["a", 0.2], ["b", 1.125]]
    assert seconds(read(xlsx(show_minutes, A=rows), "t.xlsx")) == [12, 67.5]


@pytest.mark.parametrize(
    "text",
    [
        f"Task;Time|{SIX}|Garment time;108",
        f"Task;Time|{SIX}|Total time to build one unit;110",
        f"Task;Time|{SIX}|Total;108|No of operators;6|Pitch time;18|Line efficiency;0.8",
        f"Task;Time|{SIX}|Average;18|Max;30",
        f"Task;Time|{SIX}||Available time;28800|Demand per day;400|Working hours;8",
        f"Task;Time|{SIX}||Station;Time|S1;45|S2;63",
        "Task;Time|A;12|B;24|C;9|D;15|E;30|F;18|Yhteensä;108",
        "WBS;Time|1;45|1.1;12|1.2;24|1.3;9|2;63|2.1;15|2.2;30|2.3;18",
    ],
)
def test_rows_that_are_no_tasks(table, text):
    scenario = table(text)
    assert seconds(scenario) == [12, 24, 9, 15, 30, 18] and "unused: row" in scenario.notes[-1]


@pytest.mark.parametrize(
    "text",
    [
        "Task;Time|Station 1|Base;12|Arm;24|Subtotal;36|Station 2|Cable;9",
        "Task;Time|Station 1;36|Base;12|Arm;24|Station 2;9|Cable;9",
        "Task;Station 1;Station 2|Base;12;|Arm;24;|Cable;;9",
        "Task;Time;WS1;WS2|Base;12;x;|Arm;24;✓;|Cable;9;;x",
        "Operator;Task;Time|Left;Base;12|Left;Arm;24|Right;Cable;9",
        "Task;Time;Where|Base;12;WS1|Arm;24;WS1|Cable;9;WS2",
        "Task;Time;Station|Base;12;01|Arm;24;1.0|Cable;9;2",
        "Task;Time;Station|Base;12;1|Arm;24;〃|Cable;9;2",
    ],
)
def test_stations(table, text):
    scenario = table(text)
    assert seconds(scenario) == SECONDS_OF_TASKS
    assert stations(scenario) == [["Base", "Arm"], ["Cable"]]


def test_tasks_that_are_called_like_stations(table):
    assert seconds(table("Process;Time|WS1;12|WS2;24|WS3;9")) == SECONDS_OF_TASKS


def test_a_sheet_of_stations_lists_their_tasks(read):
    tasks = [["task", "time"], ["a", 1], ["b", 2], ["c", 3]]
    listing = [["station", "tasks"], [1, "a, b"], [2, "c"]]
    assert stations(read(xlsx(A=tasks, Stations=listing), "t.xlsx")) == [["a", "b"], ["c"]]


def test_a_column_for_each_category(table):
    scenario = table("Task;VA;NVA;Waste|Base;12;;|Arm;;;24|Cable;;9;")
    assert seconds(scenario) == SECONDS_OF_TASKS
    assert [task.category for task in scenario.tasks] == ["value-added", "waste", "necessary"]


@pytest.mark.parametrize(
    "text",
    [
        "Task;Sedan;Van|a;4;4|b;;6|Demand;5;5",
        "Task;Sedan (50%);Van (50%)|a;4;4|b;;6",
        "Task;t_A;t_B|a;4;4|b;;6",
        "Task;Time;Model A;Model B|a;4;x;x|b;6;;x",
    ],
)
def test_products(table, text):
    found = [[each and each.time for each in task.variants] for task in table(text).tasks[1:]]
    assert found == [[None, 6]] and seconds(table(text)) == [4, 3]


@pytest.mark.parametrize(
    "text",
    [
        "Lp.;Czas;Poprzedniki|1.;5;|2.;7;1|3.;5;1|4.;6;2,3",
        "Task;Time;Pred|Task 1;5;|Task 2;7;1|Task 3;5;1|Task 4;6;2,3",
        "Code;No;Time;Pred|T4;1;5;|T3;2;7;1|T2;3;5;1|T1;4;6;2,3",
        "Task;Time;Pred|1;5;-1|2;7;1FS|3;5;1|4;6;2FS,3FS",
        "Task;Time;Pred|A;5;|B;7;A|C;5;A|D;6;BC",
        "Tarefa;Tempo;Precedente|A;5;|B;7;A|C;5;A|E;6;B e C",
        'Task;Time;Pred|1,1;5;|1,2;7;1,1|1,3;5;1,1|2,1;6;"1,2; 1,3"',
        "Foo;Name;Time;Bar|A;Base;5;B,C|B;Arm;7;D|C;Cable;5;D|D;Light;6;",
        "Task;Time;A;B;C;D|A;5|B;7;x|C;5;●|D;6;;x;x",
        "Task;Time;;From;To|1;5;;1;2|2;7;;1;3|3;5;;2;4|4;6;;3;4",
        "Task;Time|1;5|2;7|3;5|4;6||From;To|1;2|1;3|2;4|3;4",
    ],
)
def test_precedence(table, text):
    assert links(table(text)) == DIAMOND


@pytest.mark.parametrize(
    "sheets",
    [
        {"Flow": [["From", "To"], [1, 2], [1, 3], [2, 4], [3, 4]]},
        {"Links": [["Task", "Pred 1", "Pred 2"], [1], [2, 1], [3, 1], [4, 2, 3]]},
        {"Graph": [["Lamp"], [None, 1, 2, 3, 4], [1], [2, 1], [3, 1], [4, 0, 1, 1]]},
    ],
)
def test_precedence_on_another_sheet(read, sheets):
    tasks = [["task", "time"], [1, 5], [2, 7], [3, 5], [4, 6]]
    assert links(read(xlsx(A=tasks, **sheets), "t.xlsx")) == DIAMOND


def test_a_merged_predecessor_holds_for_all_its_rows(read):
    rows = [["task", "time", "after"], [1, 5], [2, 7, 1], [3, 5], [4, 6, "2, 3"]]
    assert (
        links(read(xlsx(lambda book: book["A"].merge_cells("C3:C4"), A=rows), "t.xlsx")) == DIAMOND
    )


def test_a_summary_sheet_is_not_taken_for_the_tasks(read):
    tasks = [["task", "Kesto", "after"], ["a", 12], ["b", 24, "a"], ["c", 9, "a"]]
    summary = [["station", "time"], ["S1", 36], ["S2", 9]]
    assert seconds(read(xlsx(A=tasks, B=summary), "t.xlsx")) == SECONDS_OF_TASKS


def test_pairs_against_the_order_of_the_rows_need_a_header(refusal):
    content = xlsx(A=[["task", "time"], [1, 5], [2, 7], [3, 5]], Predecessors=[[2, 1], [3, 1]])
    assert "direction is unclear" in refusal(content, "t.xlsx").cause


def test_an_unused_frequency_is_pointed_out(table):
    assert "not multiplied by 'Freq'" in table("Task;Time;Freq|a;12;1|b;300;0.1").notes[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"Task;Time (min.sec)|{IN_MINUTES}", "unit in 'Time (min.sec)' is unclear"),
        (f"Tâche;Temps (ch)|{IN_MINUTES}", "unit in 'Temps (ch)' is unclear"),
        (f"Task;Time per dozen (min)|{IN_SECONDS}", "is unclear"),
        (f"Task;Pcs/hr|{IN_SECONDS}", "No column of times was found among 'Pcs/hr'"),
        (f"Task;Parts per minute|{IN_SECONDS}", "No column of times"),
        ("Part;Name|1;Base|2;Arm|3;Cable|4;Light", "No column of times"),
        ("Task;NT (s);ST (s)|a;10;12|b;20;24", "Several columns could be the time"),
        ("Task;VA;Waste|a;10;2|b;20;4", "Several columns could be the time"),
        ("Task;Time|a;0.000138889|b;0.000277778", "lost their format"),
        ("Task;Time|a;0:12|b;0:36|c;0:45|d;1:00|e;1:30|f;1:48", "only ever rise"),
        ("Task;Time|a;12|b;24||Task;Time (min)|c;0.15", "changes the unit"),
        (f"Task;Time|Whole lamp;108|{SIX}", "as long as all others"),
        (f"Task;Time|{SIX}|Whole lamp;108", "as long as all others"),
        (f"Task;Time|{IN_SECONDS}|Total;45|Allowed for fatigue;5", "below a total"),
        ("Task;Time;Task;Time|A;1;C;1|B;2;D;2", "side by side"),
        ("Task;A;B;C;D|Time;5;7;5;6|Pred;;A;A;B", "first column"),
        ("Task;Time;Pred|1;5;|2;7;|3;5;1|;;2|4;6;3", "no id"),
        ("Task;Time;Pred|1;5;|2;7;1|3;5;〃", "same list as above"),
        ("Task;Time;Pred;Followers|1;5;;3|2;7;1;1|3;5;1;1|4;6;2,3;0", "disagree"),
        ("Task;Time;Station|a;5;1|b;7;1,2|c;5;2", "several stations"),
    ],
)
def test_what_could_be_misread_is_refused(refusal, text, cause):
    assert cause in refusal(text.replace("|", "\n"), "t.csv").cause


def test_naming_the_times_confirms_a_task_as_long_as_all_others(table):
    assert seconds(table(f"Task;Time|{SIX}|Cure;108", columns={"time": "Time"}))[-1] == 108
