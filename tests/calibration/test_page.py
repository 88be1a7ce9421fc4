"""The calibration's page, in a real browser."""

from pathlib import Path

import pytest
from typer.testing import CliRunner

import twin
from tests.calibration import plant
from tests.report.test_browser import A4, DESKTOP, OVERFLOWING, PHONE, browser  # noqa: F401
from twin.cli.commands import app

NAME = "<b>용접</b> " + "and a long name " * 5 + "=1+1"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibration")
    scenario = plant.scenario("lognormal", more="simulation: {parts: 400, replications: 4}\n")
    scenario = scenario.replace("{tasks: [t4]}", f"{{name: '{NAME}', tasks: [t4]}}")
    log = plant.event_log(plant.flow(plant.work_times("lognormal", 200, 1, {3: 1.2})))
    (folder / "line.yaml").write_text(scenario, encoding="utf-8")
    (folder / "log.csv").write_text(log + "P1,S1,entry,soon\n", encoding="utf-8")
    files = folder / "line.yaml", folder / "log.csv"
    return Path(twin.calibrate(*files, station_names={"S4": NAME}, out=folder).report)


@pytest.mark.parametrize(
    ("width", "media"), [(DESKTOP, "screen"), (PHONE, "screen"), (A4, "print")]
)
def test_it_answers_first_and_fits(report, browser, width, media):  # noqa: F811
    requests, complaints = [], []
    with browser.new_page(offline=True, viewport={"width": width, "height": 800}) as page:
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.emulate_media(media=media)
        page.goto(report.as_uri())
        assert page.evaluate(OVERFLOWING) == []
        assert "differs from the model at <b>용접</b>" in page.locator(".verdict").inner_text()
        figures = page.locator("#summary .figures").bounding_box()
        assert figures["y"] + figures["height"] <= 800
        slow = page.locator("#plant_times tr:has(.exceeded)")
        band, seen = (slow.locator(mark).bounding_box() for mark in (".tolerance", "rect.checked"))
        assert seen["x"] > band["x"] + band["width"] > band["x"]
        assert "a time cannot be read" in page.locator("#plant_log").inner_text()
        assert page.locator("#appendix").inner_text().count("SHA-256") == 2
    assert (requests, complaints) == ([report.as_uri()], [])


def test_it_is_drawn_again_from_the_json(report, tmp_path):
    run = CliRunner().invoke(
        app, ["report", str(report.with_suffix(".json")), "--out", str(tmp_path)]
    )
    assert run.exit_code == 0
    assert (tmp_path / report.name).read_bytes() == report.read_bytes()
