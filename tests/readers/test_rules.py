from fractions import Fraction

import pytest

from tests.data import PUBLIC, needs_public
from tests.readers.test_benchmarks import ALB
from twin.model.rules import Allowed, Limit
from twin.readers import read_scenario

RULED = """\
format: 1
tasks:
  - {id: a, time: 1, attributes: {space: 0.1, strain: 3}, tools: [driver, gauge, driver]}
  - {id: b, operations: [{machine: operator, time: 1}], attributes: {space: 2}, tools: gauge}
rules:
  - {task: a, station: 2}
  - {limit: space, max: 2.5}
  - {limit: strain, max: 0, stations: [1, 3]}
  - {limit: tool_types, max: 2, station: 1}
  - {limit: machine_types, max: 1}
"""


def test_attributes_tools_and_limits(read):
    scenario = read(RULED)
    assert [(dict(task.attributes), task.tools) for task in scenario.tasks] == [
        ({"space": Fraction(1, 10), "strain": 3}, ("driver", "gauge")),
        ({"space": 2}, ("gauge",)),
    ]
    assert scenario.rules == (
        Allowed("a", (2,)),
        Limit("space", Fraction(5, 2)),
        Limit("strain", 0, (1, 3)),
        Limit("tool_types", 2, (1,)),
        Limit("machine_types", 1),
    )
    assert not scenario.notes


def test_what_no_rule_limits_gets_a_note(read):
    text = RULED.replace("{space: 2}", "{spcae: 2}").replace("tool_types", "space")
    attributes, tools = read(text).notes
    assert "'spcae'" in attributes and "tools" in tools


@pytest.mark.parametrize(
    ("right", "wrong", "line", "words"),
    [
        ("strain: 3", "strain: -3", 3, "negative"),
        ("strain: 3", "strain: 3 kg", 3, "not a plain number"),
        ("strain: 3", "strain: ", 3, "missing"),
        ("strain: 3", "tool_types: 3", 3, "another name"),
        ("{space: 2}", "[space]", 4, "Keys with values"),
        ("station: 2", "station: [1, 2]", 6, "One value"),
        ("station: 2", "station: 2, stations: [2]", 6, "several rules"),
        ("limit: space", "limit: spaec", 7, "Did you mean 'space'?"),
        (", max: 2.5", "", 7, "incomplete"),
        ("[1, 3]", "[]", 8, "names no station"),
        ("max: 1}", "max: 1.5}", 10, "whole number"),
        ("machine_types", "machines", 10, "Did you mean 'machine_types'?"),
        ("tools:", "name: x} #", 9, "No task has any tools"),
    ],
)
def test_a_mistake_is_named_with_its_line(refusal, right, wrong, line, words):
    error = refusal(RULED.replace(right, wrong))
    assert words in str(error)
    assert error.place == f"line {line}"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("0.1\n2\n3", {"lifted_mass": Fraction(1, 10)}),
        ("3 7\n1 8\n2 9", {"lifted_mass": 8}),
        ("0 7\n1 8\n0 9", {"lifted_mass_1": 0, "lifted_mass_2": 7}),
        ("1,2\n2,3\n3,1", {}),
        ("1\n2", {}),
        ("1\n2 2\n3", {}),
        ("1\n-2\n3", {}),
    ],
)
def test_a_section_with_numbers_for_each_task_becomes_attributes(read, rows, expected):
    scenario = read(ALB.replace("<end>", f"<Lifted Mass>\n{rows}\n<end>"), "a.alb")
    assert dict(scenario.task("1").attributes) == expected
    assert ("'lifted_mass" if expected else "unused: 'lifted mass'") in scenario.notes[-1]


@needs_public
def test_a_published_instance_with_ergonomic_figures():
    first = read_scenario(PUBLIC / "tables" / "arc83_ergo.alb").task("1")
    assert first.attribute("average_force") == Fraction("0.1")
    assert first.attribute("frequency_tasks") == 14
    assert first.attribute("severe_postures_3") == Fraction("0.512032496929169")
