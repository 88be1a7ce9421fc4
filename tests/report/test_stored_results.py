"""Results in format 1 keep opening. The stored files are never renewed: add others instead."""

import json
from pathlib import Path

import pytest

import twin

STORED = Path(__file__).with_name("format_1")


def lost(stored, now, where=""):
    """The places at which `now` lacks something. It may have more keys."""
    if isinstance(stored, dict) and isinstance(now, dict):
        return [
            place
            for key, value in stored.items()
            for place in lost(value, now.get(key, ...), f"{where}.{key}")
        ]
    if isinstance(stored, list) and isinstance(now, list) and len(stored) == len(now):
        return [place for pair in zip(stored, now, strict=True) for place in lost(*pair, where)]
    return [] if stored == now else [where]


@pytest.mark.parametrize(
    ("command", "status", "shown"),
    [
        ("run", 0, "Good parts in a shift"),
        ("validate", 1, "The fewest moves"),
        ("check", 1, "how it gets stuck"),
        ("calibrate", 0, "log.csv"),
        ("whatif", 0, "line.buffer"),
    ],
)
def test_a_stored_result_opens_whole_and_is_drawn(command, status, shown, tmp_path):
    path = STORED / f"{command}.json"
    result = twin.load_result(path)
    assert lost(json.loads(path.read_bytes()), result.to_dict()) == []
    assert result.exit_status == status
    assert result.summary()
    assert shown in Path(result.save(tmp_path).report).read_text(encoding="utf-8")


def test_a_lost_key_is_noticed():
    assert lost({"a": [{"b": None, "c": 1}]}, {"a": [{"c": 1, "d": 2}]}) == [".a.b"]
