import contextlib

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.readers.test_scenario import GEARBOX
from twin.model.errors import InputError
from twin.readers import limits, read_scenario

MISTAKES = [
    ("format: 1", "format: 2\nshifts: 3", 1, "newer"),
    ("format: 1", "# none", 2, "'format' is missing"),
    ("format: 1", "format: 1\nunit: days", 2, "Unknown unit 'days'"),
    ("format: 1", "format:\xa01", 2, "Line 1 has a non-breaking"),
    ("target:", "traget:", 3, "Did you mean 'target'?"),
    ("demand: 400, available_time: 8 h", "cycle_time: null", 3, "No value"),
    ("demand: 400, ", "", 3, "go together"),
    ("demand: 400", "demand: 400, cycle_time: 5", 3, "each set the takt"),
    ("demand: 400", "demand: 0", 3, "cannot be 0"),
    ("arm: {count: 2}", "arm: {count: 1.5}", 5, "whole number"),
    ("arm: {count: 2}", "arm: 2", 5, "Keys with values"),
    ("initial_mode: face", "initial_mode: fase", 7, "Did you mean 'face'?"),
    ("    cost_limit: 9", "    initial_mode: turn", 8, "already stands on line 7"),
    ("    cost_limit: 9", "\tcost_limit: 9", 8, "tabs"),
    ("to: turn", "to: face", 10, "changes nothing"),
    ("planner: priority", "planner: priorty", 11, "Did you mean 'priority'?"),
    ("lognormal", "lognorm", 13, "Did you mean 'lognormal'?"),
    ("distribution: lognormal, ", "", 13, "names no distribution"),
    (", sd: 2", "", 13, "'sd' is missing"),
    ("id: clamp,", "id: clamp, after: turn,", 13, "'clamp' -> 'turn' -> 'clamp'"),
    ("after: [clamp]", "after: [turn]", 15, "'turn' -> 'turn'"),
    ("after: [clamp]", "after:\n    - clamp\n    - clmap", 17, "Did you mean 'clamp'?"),
    ("machine: arm", "machine: Arm", 17, "Did you mean 'arm'?"),
    ("time: 4,", "time: 4,5,", 17, "decimal point"),
    ("time: 4,", "time: -4,", 17, "negative"),
    ("time: 4,", "time: .inf,", 17, "not a finite number"),
    ("time: 4,", "time: 1e999999,", 17, "out of range"),
    ("time: 4,", "time: [4, 5],", 17, "One value"),
    ("name: Place", "name: !env Place", 17, "tag"),
    ("name: Place", "name: \x07", 17, "control character"),
    ("mode: turn, time", "mode: trun, time", 18, "Did you mean 'turn'?"),
    ("min: 30", "min: 1 min", 18, "greater than"),
    ("cost: 2}", "after: [placed]}", 18, "own task"),
    ("cost: 2}", "id: placed}", 18, "appears twice"),
    ("id: mark", "id: turn", 19, "'turn' appears twice"),
    ("id: mark", "id:", 19, "missing"),
    ("    time: 8", "    operations: [{machine: arm, time: 1}]", 21, "both"),
    ("after: [placed]", "after: [plaecd]", 22, "Did you mean 'placed'?"),
    ("mode: 6", "mode: 11", 23, "out of order"),
    ("task: clamp", "task: clam", 25, "Did you mean 'clamp'?"),
    ("stations: [1, 2]", "stations: [0]", 25, "from 1"),
    ("stations: [1, 2]", "stations: []", 25, "incomplete"),
    ("apart: [turn, mark]", "apart: [turn, turn]", 27, "appears twice"),
    ("tasks: [mark]", "tasks: [marc]", 35, "Did you mean 'mark'?"),
    ("name: Turning", "name: S2", 35, "'S2' appears twice"),
    ("lathe: {count: 0}", "lath: {count: 0}", 36, "Did you mean 'lathe'?"),
    ("mtbf: 2 h, ", "", 38, "'mtbf' is missing"),
    ("mtbf: 2 h", "mtbf: 0", 38, "cannot be 0"),
    ("parts: 200}", "parts: 200}\n---\nformat: 1", 41, "second document"),
]


@pytest.mark.parametrize(("right", "wrong", "line", "words"), MISTAKES)
def test_a_mistake_is_named_with_its_line(refusal, right, wrong, line, words):
    assert GEARBOX.count(right) == 1
    error = refusal(GEARBOX.replace(right, wrong))
    assert words in str(error)
    assert error.place == f"line {line}"


def test_a_loop_through_a_wait_is_spelled_out(refusal):
    error = refusal("""format: 1
tasks:
- id: a
  operations:
  - {machine: operator, time: 1}
  - {machine: operator, time: 1, after: [y]}
- {id: b, after: [a], operations: [{machine: operator, time: 1, id: y}]}
""")
    assert "'a' operation 2 -> 'b' operation 1 -> 'a' operation 2" in error.cause
    assert error.place == "line 6"


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(25))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        pytest.param("", "empty", id="empty"),
        pytest.param("# nothing\n", "not a scenario", id="comment"),
        pytest.param("format: 1\ntasks: []", "no tasks", id="no tasks"),
        pytest.param("format: 1\ntasks: [{id: a}]", "has no time", id="no time"),
        pytest.param("format: 1\ntasks: gone.csv", "not found", id="no table"),
        pytest.param("format: 1\ntasks: line.yaml", "not a task table", id="itself"),
        pytest.param(b"PK\x03\x04\x00\x00\xff", "not a text file", id="binary"),
        pytest.param("tasks: " + "[" * 100, "nesting", id="nesting"),
        pytest.param("tasks: &a [*a]", "no complete anchor", id="recursion"),
        pytest.param(ALIASES, "aliases", id="aliases"),
    ],
)
def test_files_that_hold_no_scenario(refusal, content, words):
    assert words in refusal(content).cause


def test_size_limits(refusal, monkeypatch):
    assert "MB" in refusal(b"#" * (limits.FILE_MEGABYTES * 2**20 + 1)).cause
    monkeypatch.setattr(limits, "TASKS", 2)
    assert "3 tasks" in refusal(GEARBOX).cause


@pytest.mark.parametrize(("name", "words"), [("a.yaml", "no such file"), ("a.doc", ".yaml")])
def test_missing_and_unknown_files(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        read_scenario(tmp_path / name)


SLIPS = ["", "[]", "{}", "null", ",", ":", "\n", "- ", "'", "*", "&", "?", "0", "x", "<<: ", "%"]


@settings(suppress_health_check=list(HealthCheck))
@given(st.integers(0, len(GEARBOX)), st.integers(0, 12), st.sampled_from(SLIPS))
def test_a_slip_of_the_hand_raises_nothing_but_an_input_error(read, start, length, slip):
    with contextlib.suppress(InputError):
        assert read(GEARBOX[:start] + slip + GEARBOX[start + length :]).tasks


@pytest.mark.parametrize(
    ("start", "task", "end"),
    [
        ("format: 1\ntasks:\n", "  - id: a\n    after:\n      - b\n", "rules:\n  - {}\n"),
        ('{"format": 1, "tasks": [', '{"id": "]", "time": {"min": 1}},', "]}"),
    ],
)
def test_too_many_tasks_are_refused_before_the_file_is_parsed(refusal, start, task, end):
    unparsable = "\n: ]"
    error = refusal(start + task * (limits.TASKS + 1) + end + unparsable)
    assert f"{limits.TASKS + 1:,} tasks" in error.cause


def test_too_many_values_are_refused_before_parsing(refusal):
    error = refusal("format: 1\nname: [" + "1," * 1_000_001 + "]")
    assert "1,000,000 keys and values" in error.cause
