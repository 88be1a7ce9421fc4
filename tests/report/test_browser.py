"""The page in a real browser."""

import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.report.samples import SAMPLES, generated
from twin.report.files import write_report
from twin.report.page import render_for_notebook

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
PHONE, A4, DESKTOP = 360, 688, 1280

# Labels inside a chart are cut to their box on purpose, and on a phone the graph scrolls.
OVERFLOWING = """() => [...document.querySelectorAll("main *:not(.label *, .scrolls *)")]
    .filter(element => {
        const box = element.getBoundingClientRect();
        return box.width && (box.left < -0.5 || box.right > innerWidth + 0.5);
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
        for mark in (
            ".column .task",
            ".estimates .checked",
            "#gantt .changeover",
            ".graph p",
            ".states rect",
        ):
            box = page.locator(mark).last.bounding_box()
            assert min(box["width"], box["height"]) > 3, mark


def test_print_unfolds_the_task_lists_and_keeps_other_tables_short(browser, tmp_path):
    with browser.new_page() as page:
        page.goto(address("huge", tmp_path))
        last_row = page.locator("#tasks details tr").last
        assert not last_row.evaluate("row => row.checkVisibility()")
        page.emulate_media(media="print")
        assert last_row.evaluate("row => row.checkVisibility()")
        assert page.locator("#estimates .excerpt").is_visible()
        assert not page.locator("#estimates details table").is_visible()


def test_print_gives_the_report_the_work_sheets_or_both(browser, tmp_path):
    def pages(choice):
        page.locator(".printing input").nth(choice).check()
        return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))

    with browser.new_page() as page:
        page.goto(address("pump-line", tmp_path))
        report, sheets, both = map(pages, range(3))
    assert (sheets, both) == (3, report + 3)


@pytest.mark.parametrize("tasks", [15, 22, 40])
def test_a_long_work_sheet_still_takes_one_page(tasks, browser, tmp_path):
    with browser.new_page() as page:
        page.goto(Path(write_report(generated(2, tasks), tmp_path).report).as_uri())
        page.locator("#print-sheets").check()
        assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 2


def test_a_notebooks_page_keeps_its_own_style(browser):
    with browser.new_page() as page:
        page.set_content("<p>Own</p><table><tr><td>Own</td></tr></table>")
        styles = "[...document.querySelectorAll('body, body > p, body > table td')]"
        styles += ".map(each => ['font', 'padding', 'margin'].map(k => getComputedStyle(each)[k]))"
        before = page.evaluate(styles)
        output = render_for_notebook(SAMPLES["markup"])
        page.evaluate("html => document.body.insertAdjacentHTML('beforeend', html)", output)
        assert page.evaluate(styles) == before
        assert page.locator("script, img").count() == 0
