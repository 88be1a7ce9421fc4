"""The ready-made studies, on lines whose answers are plain."""

import pytest

from tests.study.what_if_lines import CHAIN, LOPSIDED, TWO, ask
from twin import InputError
from twin.study.whatif import buffers

# Only the two slow stations in the middle wait for each other.
FOUR = """
    cell: {planner: priority}
    tasks:
      - {id: a, time: 1}
      - {id: b, time: {distribution: exponential, mean: 60}}
      - {id: c, time: {distribution: exponential, mean: 60}}
      - {id: d, time: 1}
    stations: [{tasks: a}, {tasks: b}, {tasks: c}, {tasks: d}]
    simulation: {replications: 4, parts: 200}
"""


def test_demand(tmp_path):
    found = ask(tmp_path, CHAIN, study="demand", demand="-50%,+0%,+50%,+100%")
    lines = [(len(v.result.stations or ()), v.result.cycle_time) for v in found.variants]
    assert lines[:3] == [(1, 60), (2, 30), (4, 20)]
    assert [v.result.verdict for v in found.variants] == ["meets"] * 3 + ["misses"]
    assert found.variants[1].moves == ()


def test_cycle_time_against_moves(tmp_path):
    found = ask(tmp_path, LOPSIDED, study="moves", max_moves=3)
    assert [(len(v.moves), v.result.cycle_time) for v in found.variants] == [
        (1, 42),
        (2, 30),
        (2, 30),
    ]
    assert found.best.name == "up to 2 moves"


def test_improvements_are_ranked(tmp_path):
    found = ask(tmp_path, LOPSIDED, study="improvements", percent=50)
    assert [v.name.split()[2] for v in found.variants] == ["b", "c", "a", "d", "e"]
    assert found.variants[0].difference.mean == pytest.approx(3600 / 40 - 3600 / 50)
    assert found.variants[-1].effect == "same"


def test_a_long_repair_is_the_best_improvement(tmp_path):
    text = LOPSIDED.replace("{tasks: e}", "{tasks: e, failures: {mtbf: 20, mttr: 200}}")
    names = [v.name for v in ask(tmp_path, text, study="improvements").variants]
    assert set(names[:2]) == {"repair time of S2 -10%", "time of e -10%"}


@pytest.mark.parametrize(("enumerated", "note"), [(40, "all the ways"), (0, "Not every way")])
def test_buffer_places_go_where_stations_wait(enumerated, note, tmp_path, monkeypatch):
    monkeypatch.setattr(buffers, "_MOST_ENUMERATED", enumerated)
    found = ask(tmp_path, FOUR, study="buffers", places=2)
    assert [s.buffer_after for s in found.variants[0].result.stations] == [0, 2, 0, 0]
    assert found.best.name == "places after S2 +2"
    assert note in found.notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no variants"),
        ({"study": "demand"}, "no takt"),
        ({"places": 3}, "belongs to --study buffers"),
        ({"study": "moves", "scale": {"a": 2}}, "chooses its own"),
        ({"move": {"a": "S2"}, "rebalance": True}, "would undo"),
    ],
)
def test_options_that_make_no_sense(options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        ask(tmp_path, TWO, **options)
