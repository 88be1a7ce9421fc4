from fractions import Fraction

import pytest

from tests.scenario_text import write_scenario
from twin.model.errors import InputError
from twin.model.scenario import Break, LineSettings, Shift
from twin.model.times import Empirical, Gamma, Normal
from twin.readers import read_scenario

TASK = "tasks: [{id: a, time: 1}]\n"
BREAK = "{at: 2 h, duration: 30 min}"


def test_a_station_overrides_the_lines_scrap_and_transfer(tmp_path):
    text = f"""
        unit: min
        tasks: [{{id: a, time: 1}}]
        stations: [{{scrap: 0}}, {{transfer_after: 0}}, {{}}]
        line:
          scrap: 0.02
          transfer: 30 s
          paced: true
          shift: {{length: 8 h, breaks: [{{at: 5 h, duration: 10}}, {BREAK}]}}
        simulation: {{precision: 0.01}}
        """
    scenario = read_scenario(write_scenario(tmp_path, text))
    found = [(each.scrap, each.transfer_after) for each in scenario.stations([()] * 4)]
    assert found == [(0, 0.5), (Fraction(1, 50), 0), *[(Fraction(1, 50), 0.5)] * 2]
    assert scenario.line == LineSettings(True, Shift(480, (Break(120, 30), Break(300, 10))))
    assert scenario.simulation.precision == 0.01


@pytest.mark.parametrize(
    ("written", "time"),
    [
        ("normal, mean: 60, sd: 20", Normal(60, 20)),
        ("gamma, mean: 60, sd: 90", Gamma(60, 90)),
        ("empirical, values: [58, 1 min, 58]", Empirical((58, 60, 58))),
    ],
)
def test_distributions(tmp_path, written, time):
    path = write_scenario(tmp_path, f"tasks: [{{id: a, time: {{distribution: {written}}}}}]")
    assert read_scenario(path).tasks[0].routes[0][0].time == time


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TASK + "line: {scrap: 1}", "0.02 for 2 %"),
        (TASK + "simulation: {precision: 0}", "cannot be 0"),
        (TASK + "line: {paced: often}", "often"),
        (TASK + f"line: {{shift: {{length: 2 h, breaks: [{BREAK}]}}}}", "after the shift"),
        (TASK + f"line: {{shift: {{length: 8 h, breaks: [{BREAK}, {BREAK}]}}}}", "overlap"),
        (TASK + "line: {shift: {length: 9, breaks: [{at: 0, duration: 9}]}}", "whole shift"),
        (
            TASK + f"line: {{shift: {{length: 8 h, breaks: [{BREAK}]}}}}\n"
            "target: {demand: 900, available_time: 16 h}",
            "54000 s",
        ),
        ("tasks: [{id: a, time: {distribution: normal, mean: 60, sd: 21}}]", "gamma"),
        ("tasks: [{id: a, time: {distribution: empirical, values: []}}]", "no values"),
        ("tasks: [{id: a, time: {values: [1, 2]}}]", "names no distribution"),
    ],
)
def test_mistakes_are_named_with_their_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"line [2-4].*{message}"):
        read_scenario(write_scenario(tmp_path, text))
