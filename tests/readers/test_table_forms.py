"""The same small line in the forms in which plants keep it."""

# ruff: noqa: RUF001 (headers in other scripts)

from fractions import Fraction

import pytest

from twin.model.times import Empirical, Fixed, Lognormal, Range

ROWS = "1;Place base;12;\n2;Fit arm;25,5;1\n3;Thread cable;8;1\n4;Test light;14;2,3\n"
LINE = [(12, []), (Fraction(51, 2), [0]), (8, [0]), (14, [1, 2])]


def shape(scenario):
    index = scenario.task_index
    return [(task.time, sorted(index[id] for id in task.after)) for task in scenario.tasks]


def times(scenario):
    return [task.routes[0][0].time for task in scenario.tasks]


@pytest.mark.parametrize(
    ("header", "encoding", "name"),
    [
        ("TASK_ID;TaskName;ProcessingTimeSec;Immediate Predecessor(s)", "ascii", "Fit"),
        ("Vorgangsnr.;Bezeichnung;Bearbeitungszeit [s];Direkte Vorgänger", "cp1252", "Öl prüfen"),
        ("N° tâche;Désignation;Durée (s);Tâches antérieures", "cp1252", "Pièce à visser"),
        ("Tarea;Descripción;Tiempo (seg);Predecesoras inmediatas", "cp1252", "Añadir"),
        ("Operação;Descrição;Tempo padrão (s);Precedência", "cp1252", "Fixação"),
        ("Attività;Descrizione;Durata in secondi;Precedenze", "cp1252", "Unità"),
        ("Nr operacji;Nazwa;Czas trwania [s];Poprzedniki", "cp1250", "Montaż śrub"),
        ("Görev No;Açıklama;İşlem Süresi (sn);Öncül Görevler", "cp1254", "Şaft tak"),
        ("工序号;工序名称;作业时间(秒);紧前工序", "gbk", "装配"),
        ("編號;作業名稱;標準工時(秒);緊前作業", "cp950", "裝配"),
        ("作業番号;作業名;作業時間（秒）;先行作業", "cp932", "取付"),
        ("작업번호;작업명;소요시간(초);선행작업", "cp949", "조립"),
        ("Номер;Операция;Время, с;Предшественники", "cp1251", "Сборка"),
    ],
)
def test_languages_in_their_own_code_pages(read, header, encoding, name):
    scenario = read(f"{header}\n{ROWS}".replace("Fit arm", name).encode(encoding), "t.csv")
    assert shape(scenario) == LINE and scenario.tasks[1].name == name
    assert "by content" not in scenario.notes[0] and "Times are in s" in scenario.notes[1]


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        "Lamp line\n\n" + ROWS + "Total;;59,5;",
        "Foo;Bar;Baz;Qux\n" + ROWS,
        "A,12,-\nB,25.5,A\nC,8,A\nD,14,B C",
        "1,12,0\n2,25.5,1\n3,8,1\n4,14,2;3",
        "Foo,Bar,Baz\nA,B C,12\nB,D,25.5\nC,D,8\nD,,14",
        "task,time,successors\n10,12,20/35\n20,25.5,40\n35,8,40\n40,14,",
        "name,time,after\nBase,12,\nArm,25.5,1\nCable,8,1\nTest,14,2+3",
        "task,time,after\nFit base,12,\nFit arm,25.5,Fit base\nTie,8,fit base\nEnd,14,Fit arm|Tie",
        "No.,Task,Time,Pred\n1,A,12,\n2,B,25.5,A\n3,C,8,A\n4,D,14,B & C",
        "Seq,Op no,Time,Pred\n1,4,12,\n2,3,25.5,4\n3,2,8,4\n4,1,14,3 2",
        "id,time,pred 1,pred 2\n1,12,,\n2,25.5,1,\n3,8,1.0,\n4,14,2,3",
        "id,time,after\n1,12,\n2,25.5,1\n3,8,1\n4,14,2-3",
        "id,time,after\n1,0:12,\n2,00:25.5,1\n3,0:00:08,1\n4,14 sec,2、3",
        "id,observed time,standard time,after\n1,9,12,\n2,20,25.5,1\n3,7,8,1\n4,9,14,2 3",
        "id,time (min),time (s),after\n1,0.2,12,\n2,0.43,25.5,1\n3,0.13,8,1\n4,0.23,14,2 3",
        "name,time,after\nMix,12,\nBalance,25.5,Mix\nOutput,8,Mix\nTest,14,Balance;Output",
        "id,time,after\n1.0,12.0,\n2.0,25.5,1.0\n3.0,8.0,1.0\n4.0,14.0,2;3",
        "id,time,unit,after\n1,0.2,min,\n2,25.5,s,1\n3,8,s,1\n4,14,s,2 3",
        "id,time,cumulative time,after\n1,12,12,\n2,25.5,37.5,1\n3,8,45.5,1\n4,14,59.5,2 3",
        "id,name,time,after\n1,Balance wheel,12,\n2,Total check,25.5,1\n3,Sum,8,1\n4,Sum,14,2 3",
    ],
)
def test_forms(read, text):
    assert shape(read(text, "t.csv")) == LINE


@pytest.mark.parametrize(
    ("header", "cell", "unit", "time"),
    [
        ("SMV", "0.5", "min", Fraction(1, 2)),
        ("TMU", "250", "tmu", 250),
        ("time [dmh]", "100", "s", 36),
        ("time", "50 cmin", "s", 30),
        ("time", "0.5 min", "min", Fraction(1, 2)),
        ("time", "1 min 30 s", "s", 90),
        ("time", "1'30''", "s", 90),
        ("time (mm:ss)", "01:30", "s", 90),
        ("time (hh:mm)", "01:30", "s", 5400),
        ("time", "1.250,5", "s", Fraction(2501, 2)),
        ("time", "1 250", "s", 1250),
    ],
)
def test_units(read, header, cell, unit, time):
    scenario = read(f"id\t{header}\na\t{cell}", "t.tsv")
    assert (scenario.unit, scenario.tasks[0].time) == (unit, time)


def test_one_clear_number_tells_how_thousands_are_marked(read):
    assert read("id;time\na;1.200,5\nb;1.500", "t.csv").tasks[1].time == 1500


def test_minutes_and_seconds_that_became_hours_and_minutes(read, refusal):
    text = "id,time\na,01:30:00\nb,00:45:00"
    assert "--unit mm:ss" in refusal(text, "t.csv").remedy
    assert [task.time for task in read(text, "t.csv", unit="mm:ss").tasks] == [90, 45]
    assert [task.time for task in read(text, "t.csv", unit="h:mm").tasks] == [5400, 2700]


def test_a_list_that_became_a_number(read, refusal):
    scenario = read("id,time,after\n1,5,\n2,5,\n3,5,1.2", "t.csv")
    assert scenario.tasks[2].after == ("1", "2") and "the number 1.2" in scenario.notes[1]
    assert "'1,2' or '1,20'" in refusal("id,time,after\n1,5,\n2,5,\n20,5,\n3,5,1.2", "t.csv").cause


@pytest.mark.parametrize("row", ["c,1,a,b,", "c,1,a,b", "c,1,a,b,check"])
def test_an_unquoted_list_cannot_spill_into_the_next_column(refusal, row):
    error = refusal(f"id,time,after,remark\na,1,,first\nb,1,,\n{row}", "t.csv")
    assert error.place == "row 4" and "double quotes" in error.remedy


def test_a_column_that_looks_like_ids_is_no_spill(read):
    text = "id,after,time,station\n1,,2,1\n2,1,1,1\n3,2,3,2"
    assert shape(read(text, "t.csv")) == [(2, []), (1, [0]), (3, [1])]


def test_spread(read):
    assert times(read("id,mean time,std dev\na,10,2\nb,5,", "t.csv")) == [
        Lognormal(10, 2),
        Fixed(5),
    ]
    assert times(read("id,min time,max time\na,4,6", "t.csv")) == [Range(4, 6)]


@pytest.mark.parametrize(
    "text",
    [
        "id,obs 1,obs 2,obs 3\na,9,11,10\nb,4,,5",
        "task,T1,T2,T3,average time\na,9,11,10,10\nb,4,5,,4.5",
        "task,1,2,3\na,9,11,10\nb,4,5,-",
        "task,readings (s),,\n,1,2,3\na,9,11,10\nb,4,5,",
        "id,readings\na,9; 11; 10\nb,4 5",
    ],
)
def test_stopwatch_readings(read, text):
    assert times(read(text, "t.csv")) == [Empirical((9, 11, 10)), Empirical((4, 5))]


def test_a_standard_time_comes_before_its_readings(read):
    scenario = read("id,obs 1,obs 2,standard time\na,9,11,12", "t.csv")
    assert times(scenario) == [Fixed(12)] and "unused: 'obs 1', 'obs 2'" in scenario.notes[-1]


@pytest.mark.parametrize(
    ("text", "shares"),
    [
        ("id,time A (s),time B (s)\na,4,8\nb,,6", (1, 1)),
        ("id,A,B\na,4,8\nb,-,6\nDemand,300,100", (3, 1)),
        ("id,time_A (75%),time_B (25%)\na,4,8\nb,0,6", (3, 1)),
        ("id,time,\n,A,B\na,4,8\nb,0,6", (1, 1)),
        ("id,model,time\na,A,4\na,B,8\nb,B,6", (1, 1)),
    ],
)
def test_products(read, text, shares):
    scenario = read(text, "t.csv")
    assert scenario.mix.products == ("A", "B")
    assert scenario.mix.shares == tuple(Fraction(share, sum(shares)) for share in shares)
    found = [[variant and variant.time for variant in task.variants] for task in scenario.tasks]
    assert found == [[4, 8], [None, 6]]


def test_a_proposal(read):
    scenario = read(
        "id,time,station,copies,type,tools,space (m2)\n"
        "a,1,WS10,2,VA,saw; file,1.5\nb,1,ws2,,NVA,,\nc,1,,,Waste,-,2\n"
        "b,1,WS10,,NVA,,\nd,1,WS2,,,,",
        "t.csv",
    )
    stations = [(s.name, s.copies, [task.id for task in s.tasks]) for s in scenario.proposal]
    assert stations == [("ws2", 1, ["b", "d"]), ("WS10", 2, ["a", "b"])]
    assert [task.category for task in scenario.tasks] == ["value-added", "necessary", "waste", None]
    assert scenario.tasks[0].tools == ("saw", "file")
    assert scenario.tasks[0].attribute("space") == Fraction(3, 2)


def test_repeated_names_are_numbered(read):
    scenario = read("task,time\nFit bolt,1\nFit bolt,2", "t.csv")
    assert [(task.id, task.name) for task in scenario.tasks] == [
        ("1", "Fit bolt"),
        ("2", "Fit bolt"),
    ]


@pytest.mark.parametrize(
    "pairs",
    [
        "1,2\n1,3\n2,4\n3,4",
        "to;from\n2;1\n3;1\n4;2\n4;3",
        "successor,predecessor\n2,1\n3,1\n4,2\n4,3",
        "arcs\n1->2\n1-3\n2 4\n3 > 4",
        "task;predecessors\n1;-\n2;1\n3;1\n4;2,3",
        ",1,2,3,4\n1,0,1,1,0\n2,0,0,0,1\n3,0,0,0,1\n4,0,0,0,0",
    ],
)
def test_precedence_in_a_second_file(read, tmp_path, pairs):
    (path := tmp_path / "arcs.csv").write_text(pairs, encoding="utf-8")
    assert shape(read("id,time\n1,12\n2,25.5\n3,8\n4,14", "t.csv", precedence=path)) == LINE


@pytest.mark.parametrize(
    ("text", "option", "options", "time"),
    [
        ("id,manual time,machine time\na,1,2", "--column time=", {"time": "Machine Time"}, 2),
        ("id,Foo,Bar\na,1.5,2\nb,4,7", "--column time=", {"time": "B"}, Fraction(3, 2)),
        ("id,time 1,time 2\na,1,2", "--column readings=", {"readings": "B:C"}, Fraction(3, 2)),
        ("id,Coupe,Van\na,1,3", "--column products=", {"products": "Coupe,Van"}, 2),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(read, refusal, text, option, options, time):
    assert option in refusal(text, "t.csv").remedy
    assert read(text, "t.csv", columns=options).tasks[0].time == time


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sheet": "A"}, "no sheets"),
        ({"header_row": 9}, "Row 9 is blank"),
        ({"columns": {"tiem": "B"}}, "Did you mean 'time'?"),
        ({"columns": {"time": "Dauer"}}, "no column 'Dauer'"),
        ({"unit": "weeks"}, "Unknown unit"),
        ({"free_order": True}, "cannot apply"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(refusal, options, words):
    assert words in str(refusal("id,time,after\na,1,\nb,1,a", "t.csv", **options))


def test_options_override_what_the_table_says(read):
    text = "id,time (s),after,station\na,1,,1\nb,2,a,2"
    scenario = read(text, "t.csv", unit="min", columns={"station": "-", "successors": "after"})
    assert (scenario.unit, scenario.proposal) == ("min", ())
    assert shape(scenario) == [(1, [1]), (2, [])]
