import pytest

from tests.data import PUBLIC, needs_public, rows
from twin.model.scenario import Target
from twin.readers import read_scenario

ALB = """\
<number of tasks>
3
<cycle time>
10
<task times>
1 4
2 5
3 6
<precedence relations>
1,2
3,2
<end>
"""
IN2 = "3\n4\n5\n6\n1,2\n3,2\n-1,-1\n"
FILES = {"line.alb": ALB, "line.IN2": IN2}
TASKS = [("1", 4, ()), ("2", 5, ("1", "3")), ("3", 6, ())]


def summary(scenario):
    return [(task.id, task.time, task.after) for task in scenario.tasks]


def test_alb(read):
    scenario = read(ALB, "line.alb")
    assert (summary(scenario), scenario.target) == (TASKS, Target(10))


def test_a_number_of_stations_wins_and_the_rest_is_noted(read):
    scenario = read(ALB.replace("<end>", "<Number of Stations>\n2\n<force>\n1\n<end>"), "a.alb")
    assert scenario.target == Target(stations=2)
    notes = " ".join(scenario.notes)
    assert "'force'" in notes and "<cycle time>" in notes


@pytest.mark.parametrize("tail", [b"", b"\x1a", b"\r\nPfeil 1,3 gel\x94scht\r\n\x1a\r\n"])
def test_in2(read, tail):
    scenario = read(IN2.replace("\n", "\r\n").encode("ascii") + tail, "line.in2")
    assert (summary(scenario), scenario.target) == (TASKS, None)


@pytest.mark.parametrize(("name", "mark"), [("line.alb", "<end>"), ("line.IN2", "-1,-1")])
def test_a_file_cut_short_gets_a_note(read, name, mark):
    assert "complete" in read(FILES[name].replace(mark, ""), name).notes[-1]


@pytest.mark.parametrize(
    ("name", "right", "wrong", "line", "words"),
    [
        ("line.alb", "3 6\n", "", 2, "3 tasks are announced"),
        ("line.alb", "10", "0", 4, "is 0"),
        ("line.alb", "3 6", "2 6", 8, "twice"),
        ("line.alb", "3 6", "3 6,5", 8, "not a pair"),
        ("line.alb", "3,2", "3,4", 11, "Unknown task '4'"),
        ("line.IN2", "5\n", "", 1, "2 times follow"),
        ("line.IN2", "5\n", "-5\n", 3, "negative"),
        ("line.IN2", "3,2", "2,1\n3,1", 6, "'1' -> '2' -> '1'"),
    ],
)
def test_a_mistake_is_named_with_its_line(refusal, name, right, wrong, line, words):
    error = refusal(FILES[name].replace(right, wrong), name)
    assert words in error.cause
    assert error.place == f"line {line}"


@needs_public
def test_every_instance_has_its_published_size_and_cycle_time():
    folder = PUBLIC / "salbp"
    for row in rows(folder / "salbp1.csv"):
        scenario = read_scenario(folder / row["file"])
        assert len(scenario.tasks) == int(row["n"])
        assert scenario.target.takt == int(row["cycle_time"])
    for file, n in {(row["graph"], row["n"]) for row in rows(folder / "salbp1.csv")}:
        assert len(read_scenario(folder / file).tasks) == int(n)
    for row in rows(folder / "otto.csv"):
        assert len(read_scenario(folder / row["file"]).tasks) == int(row["n"])


@needs_public
@pytest.mark.parametrize(("name", "operations"), [("ft06", 36), ("la01", 50), ("la16", 100)])
def test_job_shops(name, operations):
    tasks = read_scenario(PUBLIC / "jobshop" / f"{name}.yaml").tasks
    assert sum(len(task.routes[0]) for task in tasks) == operations
