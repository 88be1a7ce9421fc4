from fractions import Fraction

import pytest

from twin.api import arguments
from twin.model.errors import InputError
from twin.model.products import Mix
from twin.model.times import Fixed, Range

LINE = """\
format: 1
products: {A: 300, B: 100}
machines:
  mill: {changeovers: [{from: x, to: y, time: 2}, {from: y, to: x, time: 2}]}
tasks:
  - {id: a, times: {A: 10, B: 0}, category: VA}
  - {id: b, time: {min: 6, max: 10}, products: [B], category: NVA}
  - id: c
    category: Waste
    operations:
      - {machine: mill, times: {A: 4, B: 8}, modes: {A: x, B: y}}
      - {machine: mill, times: {A: 1}, mode: x, cost: 3}
  - {id: d, time: 7}
stations: [{tasks: [a, b], copies: 2}, {tasks: [c, d]}]
line: {max_copies: 3}
"""


def test_times_are_the_load_under_the_mix(read):
    scenario = read(LINE)
    mix = Mix(("A", "B"), (Fraction(3, 4), Fraction(1, 4)))
    assert [task.time for task in scenario.tasks] == [Fraction(15, 2), 2, Fraction(23, 4), 7]
    assert {s.mix for s in (*scenario.proposal, scenario.default_station)} == {mix}
    assert [s.copies for s in scenario.proposal] == [2, 1] and scenario.line.max_copies == 3
    peak = read(LINE + "mix: {balance: peak}")
    assert [task.time for task in peak.tasks] == [10, 8, 8, 7]


def test_variants(read):
    a, b, c, d = read(LINE).tasks
    assert (a.variants[0].time, a.variants[1], b.variants[0], d.variants) == (10, None, None, ())
    assert b.variants[1].routes[0][0].time == Range(6, 10)
    steps = [[(op.time, op.mode, op.cost) for op in each.operations] for each in c.variants]
    assert steps == [
        [(Fixed(4), "x", 0), (Fixed(1), "x", 3)],
        [(Fixed(8), "y", 0), (Fixed(0), None, 0)],
    ]
    assert len(c.routes[0]) == 2


def test_a_list_is_an_equal_mix_unless_a_sequence_sets_the_shares(read):
    listed = LINE.replace("{A: 300, B: 100}", "[A, B]")
    assert read(listed).mix.shares == (Fraction(1, 2), Fraction(1, 2))
    assert read(listed + "mix: {sequence: [A, B, A]}").mix.shares == (
        Fraction(2, 3),
        Fraction(1, 3),
    )
    assert read(LINE + "mix: {sequence: [A, A, B, A]}").mix.sequence == ("A", "A", "B", "A")


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        (("VA", "NVA", "Waste"), ["value-added", "necessary", "waste"]),
        (("value added", "NVA", "NNVA"), ["value-added", "waste", "necessary"]),
        (("增值", "non-value-added", "VA"), ["value-added", "necessary", "value-added"]),
    ],
)
def test_nva_is_the_class_that_the_other_words_leave_free(read, words, meant):
    tasks = "".join(f"- {{id: {i}, time: 1, category: {w}}}\n" for i, w in enumerate(words))
    assert [task.category for task in read("format: 1\ntasks:\n" + tasks).tasks] == meant


@pytest.mark.parametrize(
    ("right", "wrong", "line", "words"),
    [
        ("A: 10, B: 0", "A: 10, C: 0", 6, "Unknown product 'C'"),
        ("B: y}", "B: z}", 11, "Unknown mode 'z'"),
        ("B: 100", "B: 0", 2, "cannot be 0"),
        ("products: {A: 300, B: 100}", "", 6, "none is listed"),
        ("line:", "mix: {sequence: [A, B]}\nline:", 15, "'A' 1/2, 'B' 1/2"),
        ("line:", "mix: {sequence: [A]}\nline:", 15, "leaves out 'B'"),
        ("category: VA", "category: NNVA", 7, "may be necessary work or waste"),
        ("category: VA", "category: blue", 6, "Unknown category"),
        ("category: VA", "time: 3", 6, "both 'time' and 'times'"),
        ("copies: 2", "copies: 0", 14, "from 1"),
    ],
)
def test_mistakes(refusal, right, wrong, line, words):
    error = refusal(LINE.replace(right, wrong))
    assert words in str(error) and error.place == f"line {line}"


def test_options_change_the_mix_everywhere(read):
    changed = arguments.adjusted(read(LINE), {"mix": {"A": 1, "B": "1"}, "sequence": "random"})
    same = read(LINE.replace("300", "100") + "mix: {sequence: random}")
    assert (changed.tasks, changed.proposal, changed.mix) == (same.tasks, same.proposal, same.mix)
    assert arguments.adjusted(read(LINE), {"balance_on": "peak"}).tasks[0].time == 10
    assert arguments.adjusted(read(LINE), {"sequence": "A, B"}).tasks[0].time == 5


def test_options_that_cannot_apply_are_refused(read, tmp_path):
    with pytest.raises(InputError, match="no share for 'B'"):
        arguments.adjusted(read(LINE), {"mix": {"A": 1}})
    with pytest.raises(InputError, match="no products"):
        arguments.adjusted(read("format: 1\ntasks: [{id: a, time: 1}]"), {"balance_on": "peak"})
    with pytest.raises(InputError, match="--header-row, --free-order cannot apply"):
        arguments.read_line(tmp_path / "line.yaml", {"header_row": 0, "free_order": True})
