"""Paths, values and short forms, held against scenarios written out by hand."""

from fractions import Fraction

import pytest

from tests.scenario_text import write_scenario
from twin.model.errors import InputError
from twin.model.times import Exponential, Fixed, Lognormal, Range
from twin.readers import build_scenario, load_document, read_scenario
from twin.readers.changes import Base, grid, listed
from twin.readers.changes.values import alternatives

LINE = """
    target: {demand: 400, available_time: 8 h}
    machines: {mill: {count: 1}}
    tasks:
      - {id: 1.10, time: {distribution: lognormal, mean: 20, sd: 4}}
      - {id: 1, time: 0.5 min}
      - id: bore
        time: 50
        operations:
          - {machine: operator, time: 10}
          - {machine: mill, time: {min: 30, max: 40}}
    stations:
      - {tasks: [1.10, 1], buffer_after: 3}
      - {name: Mill, tasks: bore}
    line: {failures: {mtbf: 2 h, mttr: 5 min}}
"""


@pytest.fixture
def vary(tmp_path):
    def variants(text=LINE, **axes):
        document = load_document(write_scenario(tmp_path, text))
        base = Base(document, build_scenario(document))
        return [base.variant(plan) for plan in grid(axes) or listed(document)]

    return variants


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("0, 1,5", ["0", "1", "5"]),
        ("0..2,10..20:5", ["0", "1", "2", "10", "15", "20"]),
        ("0.1..0.3:0.1", ["0.1", "0.2", "0.3"]),
        ("1..2 min", ["1 min", "2 min"]),
        ("-10%..+10%:10%", ["-10%", "+0%", "+10%"]),
        ("{min: 1, max: 2},[a, b]", [{"min": "1", "max": "2"}, ["a", "b"]]),
        (range(2), ["0", "1"]),
        (True, ["true"]),
    ],
)
def test_values(given, values):
    assert alternatives(given) == values


def test_a_grid_is_every_combination_with_the_last_axis_fastest(vary):
    found = vary(set={"line.scrap": "0,0.1", "machines.mill.count": [1, 2]})
    assert [each.name for each in found] == [
        f"line.scrap={scrap}, machines.mill.count={count}" for scrap in (0, 0.1) for count in (1, 2)
    ]


@pytest.mark.parametrize(
    ("path", "value", "old", "new"),
    [
        ("tasks.1.10.time.sd", "2", "sd: 4", "sd: 2"),
        ("tasks.1.time", "+20%", "0.5 min", "36"),
        ("tasks.bore.operations.mill.time.max", "45", "max: 40", "max: 45"),
        ("tasks.bore.operations.1.time", "-50%", "time: 10", "time: 5"),
        ("stations.S1.buffer_after", "7", "buffer_after: 3", "buffer_after: 7"),
        (
            "stations.Mill.failures.mttr",
            "-20%",
            "tasks: bore",
            "tasks: bore, failures: {mttr: 240}",
        ),
        ("stations.Mill.failures", "null", "tasks: bore", "tasks: bore, failures: null"),
        ("line", "{failures: {mttr: 60}}", "mttr: 5 min", "mttr: 60"),
        ("target.cycle_time", "80", "demand: 400, available_time: 8 h", "cycle_time: 80"),
        ("machines.*.count", "2", "count: 1", "count: 2"),
    ],
)
def test_a_change_equals_the_edited_file(path, value, old, new, vary, tmp_path):
    (variant,) = vary(set={path: value})
    assert LINE.count(old) == 1
    assert variant.question.scenario == read_scenario(
        write_scenario(tmp_path, LINE.replace(old, new))
    )


def test_scaling_reaches_operations_and_keeps_the_spread(vary):
    first, _, bore = vary(scale={"*": "0.5"})[0].question.scenario.tasks
    assert first.routes[0][0].time == Lognormal(10, 2)
    assert [bore.time, *(op.time for op in bore.operations)] == [25, Fixed(5), Range(15, 20)]
    times = [task.time for task in vary(scale={"S1": "+10%"})[0].question.scenario.tasks]
    assert times == [22, 33, 50]


def test_a_removed_task_leaves_its_station(vary):
    stations = vary(set={"tasks.1": None})[0].question.scenario.proposal
    assert [[task.id for task in each.tasks] for each in stations] == [["1.10"], ["bore"]]


@pytest.mark.parametrize(
    ("path", "value", "note"),
    [
        ("line.buffer", "9", "line.buffer changes nothing"),
        ("tasks.bore.time", "40", "only the estimate"),
        ("tasks.1.10.time", "20", "replaces one that varied"),
        ("stations.Mill.buffer_after", "1", "is the last station"),
    ],
)
def test_a_change_that_does_less_than_it_seems_says_so(path, value, note, vary):
    (said,) = vary(set={path: value})[0].notes
    assert note in said


def test_a_plain_change_has_no_note(vary):
    assert vary(set={"stations.*.buffer_after": 2, "line.scrap": 0.1})[0].notes == ()


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ({"set": {"line.bufer": "1"}}, "Did you mean 'buffer'"),
        ({"set": {"tasks.bor.time": "1"}}, "Did you mean 'bore'"),
        ({"set": {"stations.Mil.scrap": "0"}}, "Did you mean 'Mill'"),
        ({"set": {"machines.mil.count": "2"}}, "Did you mean 'mill'"),
        ({"set": {"tasks.bore.routes.1": "2"}}, "Unknown entry"),
        ({"set": {"tasks.1.time.mean": "2"}}, "is a single value"),
        ({"set": {"line.buffer": "1,-1"}}, "line.buffer=-1: In 'buffer'"),
        ({"set": {"line.buffer": "0..5:2"}}, "miss the end"),
        ({"set": {"line.buffer": "5..1"}}, "not a range"),
        ({"set": {"line.buffer": "0..99999999999"}}, "the limit is 1,000"),
        ({"set": {"line.buffer": "0..99", "line.transfer": "0..99"}}, "the limit is 1,000"),
        ({"set": {"line.scrap": "2%"}}, "has no sign"),
        ({"set": {"line.transfer": "+5%"}}, "no value to change"),
        ({"set": {"cell": "{planner: [}"}}, "cannot be read"),
        ({"set": {"tasks": "other.csv"}}, "another task table"),
        ({"set": {"unit": "min"}}, "cannot change 'unit'"),
        ({"set": {"line..buffer": "1"}}, "is not a path"),
        ({"move": {"bore": "S9"}}, "Unknown station 'S9'"),
        ({"scale": {"bore": "fast"}}, "not a finite number"),
    ],
)
def test_mistakes(axes, message, vary):
    with pytest.raises(InputError, match=message):
        vary(**axes)


VARIANTS = """
    variants:
      - {name: More, set: {target.demand: +25%}}
      - {name: As it stands, set: {target.demand: 500}, rebalance: false}
      - {name: Near, max_moves: 2}
      - {name: By hand, move: {1: Mill}, set: {line.failures.mttr: 1 min}}
"""


def test_listed_variants(vary):
    more, stands, near, by_hand = (each.question for each in vary(LINE + VARIANTS))
    assert more.scenario == stands.scenario
    assert more.scenario.target.takt == Fraction(288, 5)
    assert [each.rebalance for each in (more, stands, near, by_hand)] == [True, False, True, False]
    assert near.max_moves == 2
    assert [task.id for task in by_hand.scenario.proposal[1].tasks] == ["1", "bore"]
    assert by_hand.scenario.proposal[1].failures.mttr == Exponential(60)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("max_moves", "max_move", "line 21: .*Did you mean 'max_moves'"),
        ("Near", "More", "line 21: The variant name 'More' appears twice"),
    ],
)
def test_every_command_checks_the_form_of_variants(old, new, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_scenario(write_scenario(tmp_path, LINE + VARIANTS.replace(old, new)))


def test_a_listed_variant_is_blamed_by_its_line(vary):
    with pytest.raises(InputError, match=r"line 22: Unknown station 'Mil'"):
        vary(LINE + VARIANTS.replace("1: Mill", "1: Mil"))
