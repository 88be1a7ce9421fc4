"""Renews the example reports, and the README's picture of one."""

import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

import twin

EXAMPLES = Path("reports", "examples")
PICTURED = "gear-pump.html"
PICTURE_SIZE = {"width": 1100, "height": 1200}


def write_reports(out):
    for scenario in sorted(Path("scenarios").glob("*.yaml")):
        yield twin.run(scenario, out=out)
    yield twin.validate_line("scenarios/robotic-cell.yaml", cycle_time=255, out=out)
    yield twin.what_if("scenarios/gear-pump.yaml", set={"line.buffer": "0..4"}, out=out)


def take_picture(report, picture):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport=PICTURE_SIZE)
        page.goto(report.resolve().as_uri())
        page.screenshot(path=picture)


def main():
    # A report names its input as given, so the paths stay relative to the checkout.
    os.chdir(Path(__file__).resolve().parent.parent)
    EXAMPLES.mkdir(exist_ok=True)
    with TemporaryDirectory() as out:
        for result in write_reports(out):
            print(shutil.copy(result.report, EXAMPLES))
    take_picture(EXAMPLES / PICTURED, EXAMPLES / "report.png")


if __name__ == "__main__":
    main()
