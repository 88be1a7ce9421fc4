import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import twin
from tests.calibration import plant
from twin.cli.commands import app
from twin.model.errors import LimitError
from twin.readers import read_scenario
from twin.readers.logs.calibrated import CalibratedCopy
from twin.report.json_form import from_dict, to_dict

QUICK = "simulation: {parts: 600, replications: 4}\n"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(scenario, rows, log=plant.processing_log):
        Path("line.yaml").write_text(scenario + QUICK, encoding="utf-8")
        Path("log.csv").write_text(log(rows), encoding="utf-8")
        return "line.yaml", "log.csv"

    return write


def invoke(*arguments):
    return CliRunner().invoke(app, ["calibrate", *arguments], catch_exceptions=False)


def output(rows):
    """Per hour, straight from the plant's rows."""
    ends = [end for _, station, _, end, _ in rows if station == rows[-1][1]]
    return 3600 * (len(ends) - 1) / (ends[-1] - ends[0])


def test_a_slow_station_is_named_and_the_copy_reproduces_the_output(files):
    rows = plant.flow(plant.work_times("range", 300, 1, {2: 1.15}))
    paths = files(plant.scenario("range", more="target: {cycle_time: 60}\n"), rows)
    run = invoke(*paths, "--json")
    data = json.loads(run.stdout)
    assert {found["kind"] for found in data["discrepancies"]} == {"plant"}
    assert [found["station"] for found in data["discrepancies"]] == ["S3", None, None]
    assert "guaranteed worst case" in data["discrepancies"][0]["message"]
    assert (run.exit_code, data["verdict"]) == (1, "misses")
    assert to_dict(from_dict(data)) == data

    fit, copy = data["calibration"]["throughput_per_hour"], Path(data["calibration"]["scenario"])
    assert fit["observed"]["mean"] == pytest.approx(output(rows), rel=1e-4)
    again = twin.simulate_line(copy).simulation.throughput_per_hour.mean
    assert fit["observed"]["low"] <= again <= fit["observed"]["high"] < fit["before"]
    times = [float(task.time) for task in read_scenario(copy).tasks]
    assert times == [50, 52, pytest.approx(48 * 1.15, rel=0.01), 51, 49]
    assert "# Station 'S3': its times are multiplied by 1.1" in copy.read_text(encoding="utf-8")
    page = Path(data["report"]).read_text(encoding="utf-8")
    assert "The plant differs from the model at S3" in page
    assert page.count('<svg class="fit"') == 11


def test_the_summary_fits_a_windows_code_page(files):
    rows = plant.flow(plant.work_times("fixed", 20, 1, {0: 0.8}))
    paths = files(plant.scenario("fixed"), rows + rows[:10])
    summary = twin.calibrate(*paths, out=None).summary()
    assert "-20 %" in summary
    assert ", ...)" in summary
    assert summary.encode("cp437", "replace").decode("cp437") == summary


def test_only_its_own_earlier_copy_is_replaced(files):
    rows = plant.flow(plant.work_times("fixed", 20, 1, {0: 1.2}))
    file, log = files(plant.scenario("fixed"), rows)
    Path("line-calibrated.yaml").write_text("mine", encoding="utf-8")
    first, second = (twin.calibrate(file, log, out=".").calibration.scenario for _ in range(2))
    assert first == second == "line-calibrated-2.yaml"
    assert Path("line-calibrated.yaml").read_text(encoding="utf-8") == "mine"
    text = Path(first).read_text(encoding="utf-8").replace(" (calibrated)", "")
    Path(first).write_text(text, encoding="utf-8")
    result = twin.calibrate(first, log, out=".")
    assert Path(first).read_text(encoding="utf-8") == text
    assert (result.exit_status, result.discrepancies) == (0, ())
    assert "The plant runs as modelled" in result.summary()


def test_spread_is_taken_over_where_the_output_needs_it(files):
    rows = plant.flow(plant.work_times("lognormal", 600, 1), buffer=0)
    result = twin.calibrate(*files(plant.scenario("fixed", buffer=0), rows), out=None)
    assert {found.station for found in result.discrepancies} == {None}
    assert [change.spread for change in result.calibration.changes] == pytest.approx(
        [0.2] * 5, abs=0.02
    )
    assert result.calibration.throughput_per_hour.after == pytest.approx(output(rows), rel=0.015)
    assert sorted(path.name for path in Path().iterdir()) == ["line.yaml", "log.csv"]


@pytest.mark.parametrize(("modelled", "real"), [("range", "lognormal"), ("exponential", "range")])
def test_a_stated_spread_gives_way_to_the_logs(files, modelled, real):
    rows = plant.flow(plant.work_times(real, 600, 1, means=(50, 52)), buffer=0)
    result = twin.calibrate(*files(plant.scenario(modelled, buffer=0, means=(50, 52)), rows))
    again = twin.simulate_line(result.calibration.scenario).simulation.throughput_per_hour
    assert again.mean == pytest.approx(output(rows), rel=0.015)


def test_a_starved_plant_misses_the_target_that_its_model_meets(files):
    rows = [(f"P{n}", "S1", 80 * n, 80 * n + 50, 0) for n in range(30)]
    scenario = plant.scenario("fixed", means=(50,))
    result = twin.calibrate(*files(scenario, rows), cycle_time=60, out=None)
    assert (result.verdict, result.calibration.reproduces_output) == ("misses", False)
    assert "it makes 45 parts/h, and the takt asks for 60" in result.reason


def test_a_guarantee_that_the_log_refutes_is_not_passed_on(files):
    rows = plant.flow(plant.work_times("range", 100, 1, means=(50,)))
    scenario = plant.scenario("fixed", means=(50,))
    result = twin.calibrate(*files(scenario, rows), cycle_time=60, out=None)
    assert result.verdict == "meets"
    assert "no guarantee for the plant: the log has longer cycles at S1" in result.reason


def test_a_log_in_another_unit_and_returning_parts_are_pointed_out(files):
    rows = [(f"P{n % 8}", "S1", n, n + 0.9, 0) for n in range(10)]
    result = twin.calibrate(*files(plant.scenario("fixed", means=(54,)), rows), out=None)
    assert "--log-unit" in result.calibration.log.warning
    assert "The log may have been misread" in result.summary()
    assert any(note.startswith("2 of the 10 visits to S1") for note in result.notes)


def test_the_copy_keeps_what_options_changed(files):
    scenario = "format: 1\nproducts: [A, B]\ntasks: [{id: x, times: {A: 40, B: 60}}]\n"
    rows = plant.flow(np.tile([[46.0], [46], [46], [69]], (20, 1)))
    result = twin.calibrate(*files(scenario, rows), mix={"A": 3, "B": 1}, stations=1, seed=7)
    again = twin.simulate_line(result.calibration.scenario)
    assert again.simulation.throughput_per_hour.mean == pytest.approx(3600 / 51.75)
    assert (again.target.stations, again.provenance.seed) == (1, 7)


def test_the_comparison_outlives_a_limit_that_ends_the_fitting(files, monkeypatch):
    def out_of_time(*_):
        raise LimitError("The time is up.")

    monkeypatch.setattr(CalibratedCopy, "document", out_of_time)
    rows = plant.flow(plant.work_times("fixed", 20, 1, {0: 1.2}))
    result = twin.calibrate(*files(plant.scenario("fixed"), rows))
    assert [station.name for station in result.calibration.differing] == ["S1"]
    assert (result.exit_status, result.calibration.scenario) == (3, None)


def test_a_balanced_line_is_kept_and_its_changeovers_are_scaled(files):
    scenario = """format: 1
unit: min
target: {stations: 2}
machines:
  mill: {changeovers: [{from: a, to: b, time: 30 s}, {from: b, to: a, time: 0.5}]}
tasks:
  - {id: x, operations: [{machine: mill, mode: a, time: 1}, {machine: mill, mode: b, time: 1}]}
  - {id: y, after: x, time: 2}
"""
    result = twin.calibrate(*files(scenario, plant.flow(np.tile([4.5, 2], (20, 1)), buffer=0)))
    checked = twin.check_line(result.calibration.scenario)
    assert [(s.tasks, s.worst_time) for s in checked.stations] == [(("x",), 4.5), (("y",), 2)]
    assert result.calibration.reproduces_output


def test_a_mix_on_parallel_copies(files):
    scenario = """format: 1
products: [A, B]
tasks: [{id: x, times: {A: 80, B: 120}}]
stations: [{tasks: [x], copies: 2}]
"""
    ends = np.cumsum(np.tile([96.0, 144.0], 50))
    rows = [
        (f"{copy}-{n}", "S1", end - (144 if n % 2 else 96) + copy, end + copy, 0)
        for copy in (0, 7)
        for n, end in enumerate(ends)
    ]
    calibration = twin.calibrate(*files(scenario, rows), out=None).calibration
    assert [(change.station, change.factor) for change in calibration.changes] == [("S1", 1.2)]
    assert calibration.throughput_per_hour.after == pytest.approx(60, rel=0.01)
    assert calibration.stations[0].utilisation.observed.mean == pytest.approx(1, abs=0.02)


def test_entry_and_exit_are_compared_as_stays(files):
    rows = plant.flow(plant.work_times("fixed", 100, 1, {3: 1.2}))
    result = twin.calibrate(*files(plant.scenario("fixed"), rows, plant.event_log))
    assert [found.station for found in result.discrepancies if found.station] == ["S4"]
    stay = result.calibration.stations[2].stay
    assert (stay.before, stay.after) == pytest.approx((48, 61.2), rel=0.01)
    assert stay.observed.mean == pytest.approx(61.2, rel=0.02)
    assert "From entry to exit" in Path(result.report).read_text(encoding="utf-8")


def test_too_few_observations_are_said_to_be_too_few(files):
    run = invoke(
        *files(plant.scenario("fixed"), plant.flow(plant.work_times("fixed", 3, 1, {0: 2})))
    )
    assert run.exit_code == 3
    assert "too few" in run.stdout
    assert not list(Path("reports").glob("*.yaml"))


@pytest.mark.parametrize(
    ("option", "said"),
    [
        (("--station", "S1=Nowhere"), "Unknown station 'Nowhere'"),
        (("--log-column", "prt=A"), "Did you mean 'part'"),
        (("--only", "line=3"), "no column 'line'"),
        (("--only", "part=Q*"), "does not match --only"),
        (("--log-unit", "weeks"), "Unknown unit"),
        (("--threshold", "-1"), "threshold"),
        (("--pause", "long"), "pause cannot be read"),
    ],
)
def test_bad_options(files, option, said):
    run = invoke(*files(plant.scenario("fixed"), plant.flow(np.ones((2, 5)))), *option)
    assert (run.exit_code, said in run.stderr) == (2, True)


def test_a_station_without_work_is_not_said_to_need_a_longer_log(files):
    scenario = (
        "format: 1\ntasks: [{id: a, time: 50}]\n"
        "stations: [{name: S1, tasks: [a]}, {name: S2, tasks: []}]\n"
    )
    rows = [
        f"{part},{station},{50 * part + start},{50 * part + end}\n"
        for part in range(1, 40)
        for station, start, end in (("S1", 0, 50), ("S2", 50, 55))
    ]
    paths = files(scenario, rows, lambda rows: "part,station,start,end\n" + "".join(rows))
    result = twin.calibrate(*paths)
    assert [station.finding for station in result.calibration.stations] == ["agrees", "no work"]
    assert "longer log" not in result.summary()
