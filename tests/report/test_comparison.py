"""The comparison's page and tables."""

import csv
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.report.test_browser import A4, DESKTOP, OVERFLOWING, PHONE, browser  # noqa: F401
from tests.study.what_if_lines import CHAIN, LOPSIDED, TWO, ask

NAMES = ["=1+1", "<script>alert(1)</script>", "조립" * 60]
ODD = (
    LOPSIDED
    + "    variants:\n"
    + "".join(
        f"      - {{name: '{name}', {change}}}\n"
        for name, change in zip(
            NAMES, ("max_moves: 2", "move: {a: S2}", "set: {line.scrap: 0.999}"), strict=True
        )
    )
)
CASES = {
    "odd names": (ODD, {}),
    "grid": (TWO, {"set": {"line.buffer": "0..2"}, "scale": {"a": "1,0.8"}}),
    "demand": (CHAIN, {"study": "demand", "demand": "-50%,+0%,+100%"}),
    "moves": (LOPSIDED, {"study": "moves", "max_moves": 2}),
    "many": (LOPSIDED, {"set": {"tasks.a.time": "1..21"}}),
}


def test_csv_workbook_and_frame_hold_the_same_table(tmp_path):
    found = ask(tmp_path, ODD, out=tmp_path)
    page, frame = Path(found.report), found.to_frame()
    with page.with_suffix(".csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    sheet = load_workbook(page.with_suffix(".xlsx")).active
    titles, *cells = sheet.values
    assert header == list(titles) == list(frame.columns)
    assert [row[0] for row in cells] == list(frame.variant) == ["base", *NAMES]
    assert (rows[1][0], sheet["A3"].data_type) == ("'=1+1", "s")
    at = header.index("throughput_per_hour")
    assert [float(rows[1][at]), cells[1][at], frame.iloc[1, at]] == pytest.approx([120] * 3)


def test_other_files_are_left_alone(tmp_path):
    theirs = tmp_path / "chain-what-if.xlsx"
    theirs.write_bytes(b"mine")
    reports = [ask(tmp_path, LOPSIDED, scale={"a": 2}, out=tmp_path).report for _ in range(2)]
    assert reports == [str(tmp_path / "chain-what-if-2.html")] * 2
    assert theirs.read_bytes() == b"mine"


@pytest.mark.parametrize(
    ("options", "finding"),
    [
        ({"set": {"line.buffer": "1,9"}}, "Best: line.buffer=9. It makes"),
        ({"set": {"simulation.seed": "2"}}, "No clear difference from the base"),
        ({"scale": {"a": "2,3"}}, "No variant beats the base. The best, scale a=2,"),
        ({"set": {"stations.S2.buffer_after": "1"}}, "No variant changes the output"),
    ],
)
def test_the_finding(options, finding, tmp_path):
    assert finding in ask(tmp_path, TWO, **options).summary(width=300)


@pytest.mark.parametrize("case", CASES)
def test_a_page_loads_cleanly_and_answers_first(case, browser, tmp_path):  # noqa: F811
    text, options = CASES[case]
    url, complaints = Path(ask(tmp_path, text, out=tmp_path, **options).report).as_uri(), []
    with browser.new_page(offline=True) as page:
        for event in ("console", "pageerror", "dialog"):
            page.on(event, complaints.append)
        page.goto(url)
        assert page.locator(".variants .mark").count()
        assert bool(page.locator(".curve circle").count()) == (case != "odd names")
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        for width, media in ((DESKTOP, "screen"), (PHONE, "screen"), (A4, "print")):
            page.set_viewport_size({"width": width, "height": 800})
            page.emulate_media(media=media)
            assert page.evaluate(OVERFLOWING) == [], width
            finding = page.locator(".verdict").bounding_box()
            assert finding["y"] + finding["height"] < 500
    assert complaints == []
