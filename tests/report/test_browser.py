"""The page in a real browser."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.report.samples import SAMPLES
from twin.report.files import write_report

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
PHONE, A4, DESKTOP = 360, 688, 1280

# Labels inside a chart are cut to their box on purpose.
OVERFLOWING = """() => [...document.querySelectorAll("main *:not(.label *)")]
    .filter(element => {
        const box = element.getBoundingClientRect();
        return box.width && (box.left < 0 || box.right > document.documentElement.clientWidth);
    })
    .slice(0, 3).map(element => element.outerHTML.slice(0, 120))"""


@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("neither Chromium nor Chrome is on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable)


def address(name, folder):
    return Path(write_report(SAMPLES[name], folder).report).as_uri()


@pytest.mark.parametrize("name", SAMPLES)
def test_a_page_loads_cleanly_and_fits_every_width(name, browser, tmp_path):
    url, requests, complaints = address(name, tmp_path), [], []
    with browser.new_page(offline=True) as page:
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("dialog", complaints.append)
        page.goto(url)
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        for width, media in ((DESKTOP, "screen"), (PHONE, "screen"), (A4, "print")):
            page.set_viewport_size({"width": width, "height": 800})
            page.emulate_media(media=media)
            assert page.evaluate(OVERFLOWING) == [], width
            assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert (requests, complaints) == ([url], [])


@pytest.mark.parametrize("width", [PHONE, DESKTOP])
def test_answers_come_first_and_charts_show_without_javascript(width, browser, tmp_path):
    screen = {"width": width, "height": 720}
    with browser.new_page(viewport=screen, java_script_enabled=False) as page:
        page.goto(address("pump-line", tmp_path))
        answers = page.locator("#summary").bounding_box()
        assert answers["y"] + answers["height"] <= screen["height"]
        for mark in (".column .task", ".estimates .checked", ".gantt .changeover", ".states rect"):
            box = page.locator(mark).last.bounding_box()
            assert min(box["width"], box["height"]) > 3, mark


def test_print_unfolds_long_tables(browser, tmp_path):
    with browser.new_page() as page:
        page.goto(address("huge", tmp_path))
        last_row = page.locator("#tasks details tr").last
        assert not last_row.evaluate("row => row.checkVisibility()")
        page.emulate_media(media="print")
        assert last_row.evaluate("row => row.checkVisibility()")
