import subprocess
import sys

import pytest

from tests.data import SCENARIOS

CELL = SCENARIOS / "robotic-cell.yaml"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "absent.yaml"], "absent.yaml"),
        (["run", CELL, "--cycle-time", "soon"], "cycle time"),
        (["run", CELL, "--cycle-time", "0"], "cycle time"),
        (["balance", CELL, "--stations", "0"], "stations"),
        (["balance", CELL, "--time-limit", "nan"], "time limit"),
        (["simulate", CELL, "--jobs", "0"], "jobs"),
        (["simulate", CELL, "--seed", "-1"], "seed"),
        (["check", CELL, "--verifyta", "x"], "--engine uppaal"),
        (["check", CELL, "--engine", "uppaal", "--verifyta", "absent"], "absent"),
        (["verify", "absent.xml"], "absent.xml"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, arguments, cause):
    result = cli(*arguments, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("command", "present", "absent"),
    [
        ("balance", {"balance", "stations"}, {"cycle_time", "simulation", "report"}),
        ("check", {"cycle_time", "stations"}, {"balance", "cycle_time_bound", "simulation"}),
        ("simulate", {"simulation", "stations"}, {"balance", "cycle_time"}),
    ],
)
def test_a_command_leaves_out_what_it_did_not_compute(cli, command, present, absent):
    result = cli(command, CELL, "--json")
    assert result.exit_code == 0
    assert present <= result.data.keys()
    assert not absent & result.data.keys()


@pytest.mark.parametrize(("takt", "warned"), [("60", True), ("60 min", False), ("0.6", False)])
def test_seconds_typed_against_minutes_get_a_note(cli, tmp_path, takt, warned):
    table = tmp_path / "shirt.csv"
    table.write_text("Operation,SAM\nCollar,0.5\nCuff,0.4\n", encoding="utf-8")
    notes = cli("balance", table, "--cycle-time", takt, "--json").data["notes"]
    assert any('give "60 s"' in note for note in notes) == warned


def test_help_loads_no_engine():
    code = "import sys, twin.cli; print({'numba', 'numpy', 'networkx'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
