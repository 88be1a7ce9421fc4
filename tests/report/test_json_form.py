import json
import math
import re
import subprocess
import sys
from dataclasses import fields, is_dataclass, replace
from typing import get_args, get_type_hints

import pytest

from tests.data import ROOT
from tests.report import samples
from twin.model.errors import InputError
from twin.model.flow import Estimate
from twin.model.results import Result
from twin.report.json_form import from_dict, to_dict


@pytest.mark.parametrize("name", samples.SAMPLES)
def test_a_result_survives_the_round_trip(name):
    result = samples.SAMPLES[name]
    assert from_dict(json.loads(json.dumps(to_dict(result), allow_nan=False))) == result


def test_format_comes_first_and_whole_numbers_have_no_point():
    text = json.dumps(to_dict(samples.pump_line()))
    assert text.startswith('{"format": 1, ')
    assert '"cycle_time": 63, "cycle_time_bound": 57,' in text
    assert '"worst_time": 48.5,' in text
    assert '"proven": true' in text


def test_what_was_not_computed_is_left_out_but_the_verdict_stays():
    data = to_dict(replace(samples.unchecked("balance"), verdict=None))
    assert data["verdict"] is None
    assert not {"simulation", "cycle_time", "discrepancies", "report"} & data.keys()
    assert not {"best_time", "worst_time", "proven"} & data["stations"][0].keys()


def test_a_stuck_station_has_null_times():
    data = to_dict(samples.stuck())
    station = data["stations"][1]
    assert (station["best_time"], station["worst_time"], data["cycle_time"]) == (None, None, None)


def test_a_discrepancy_of_the_line_has_a_null_station():
    assert to_dict(samples.pump_line())["discrepancies"][0]["station"] is None


def test_an_endless_interval_is_null():
    time = Estimate(60, math.nan, math.inf)
    data = to_dict(samples.with_critical(samples.pump_line(), simulated_time=time))
    assert data["stations"][1]["simulated_time"] == {"mean": 60, "low": None, "high": None}
    assert to_dict(from_dict(data)) == data


def test_unknown_keys_are_passed_over():
    assert from_dict(to_dict(samples.no_line()) | {"later": 1}) == samples.no_line()


@pytest.mark.parametrize(
    "change",
    [{"format": 2}, {"stations": [{}]}, {"cycle_time": "long"}, {"name": 5}, {"unit": "x"}],
)
def test_other_data_is_refused(change):
    with pytest.raises(InputError):
        from_dict(to_dict(samples.pump_line()) | change)


def test_a_missing_key_is_named():
    with pytest.raises(InputError, match="the key 'name' is missing"):
        from_dict(to_dict(samples.pump_line()) | {"stations": [{}]})


def keys_of(kind):
    if not is_dataclass(kind):
        return {key for part in get_args(kind) for key in keys_of(part)}
    nested = {key for hint in get_type_hints(kind).values() for key in keys_of(hint)}
    return nested | {field.name for field in fields(kind)}


def test_the_manual_names_every_key():
    manual = (ROOT / "docs" / "json.md").read_text(encoding="utf-8")
    assert keys_of(Result) - set(re.findall(r"`(\w+)`", manual)) == set()


def test_json_and_the_terminal_load_no_heavy_library():
    code = "import sys, twin.report.json_form, twin.report.terminal.summary; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"jinja2", "numpy", "pandas", "numba", "ortools"} & set(run.stdout.split())
