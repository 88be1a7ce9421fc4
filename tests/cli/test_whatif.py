import shlex

from tests.scenario_text import write_scenario
from tests.study.what_if_lines import LOPSIDED, ask


def test_json_has_the_base_and_full_results_in_order(cli, tmp_path):
    file = write_scenario(tmp_path, LOPSIDED)
    done = cli(
        "whatif", file, "--set", "tasks.b.time=25,5", "--move", "d=S2", "--json", "--jobs", 1
    )
    assert (done.exit_code, done.data["base"]["cycle_time"]) == (0, 50)
    assert [(each["name"], each["result"]["cycle_time"]) for each in done.data["variants"]] == [
        ("tasks.b.time=25, move d=S2", 47),
        ("tasks.b.time=5, move d=S2", 27),
    ]
    assert {"stations", "simulation", "verdict"} <= done.data["variants"][0]["result"].keys()
    assert (tmp_path / done.data["report"]).is_file()


def test_a_wrong_path_is_bad_input(cli, tmp_path):
    done = cli("whatif", write_scenario(tmp_path, LOPSIDED), "--set", "line.bufer=1")
    assert done.exit_code == 2
    assert "Did you mean 'buffer'?" in done.stderr
    assert not (tmp_path / "reports").exists()


def test_the_stated_command_repeats_a_call_from_python(cli, tmp_path):
    values = {"line.buffer": range(2), "tasks.a.time": {"min": 4, "max": 6}, "line.scrap": None}
    found = ask(tmp_path, LOPSIDED, set=values, scale={"e": iter([0.5])}, rebalance=False)
    done = cli(*shlex.split(found.provenance.command)[1:], "--json")
    assert len(found.variants) == 2
    assert done.data["variants"] == found.to_dict()["variants"]
