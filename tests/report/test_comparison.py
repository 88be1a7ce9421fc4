"""The comparison's page and tables."""

import csv
from pathlib import Path

import pytest
from openpyxl import load_workbook

import twin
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


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".json"])
def test_an_edited_table_is_not_overwritten(suffix, tmp_path):
    found = ask(tmp_path, LOPSIDED, scale={"a": 2}, out=tmp_path)
    edited = Path(found.report).with_suffix(suffix)
    edited.write_bytes(mine := edited.read_bytes() + b" ")
    assert found.save(tmp_path).report == str(tmp_path / "chain-what-if-2.html")
    assert edited.read_bytes() == mine


def test_the_json_draws_the_same_page_again(tmp_path):
    found = ask(tmp_path, ODD, out=tmp_path / "first")
    loaded = twin.load_result(Path(found.report).with_suffix(".json"))
    assert loaded == found
    pages = (Path(each.report).read_bytes() for each in (found, loaded.save(tmp_path / "again")))
    first, again = (page.partition(b'name="viewport"')[2] for page in pages)
    assert first == again != b""


def test_a_notebook_shows_the_finding_and_names_as_text(tmp_path):
    found = ask(tmp_path, ODD)
    assert repr(found) == "<Comparison 'Chain', 3 variants. Best: =1+1>"
    html = found._repr_html_()
    assert "Best: =1+1" in html
    assert "&lt;script&gt;" in html


def test_long_names_stay_apart_and_assumed_times_are_marked(tmp_path):
    same = {"stations.S1.cell.execution": "sequential", "stations.S2.cell.execution": "sequential"}
    shown = ask(tmp_path, TWO, set=same | {"line.buffer": "1,2"}).summary(width=300)
    lines = [line for line in shown.splitlines() if "60 s, assumed" in line]
    assert [line.partition("line.buffer=")[2][:1] for line in lines] == ["", "1", "2"]


@pytest.mark.parametrize(
    ("text", "options", "finding"),
    [
        (LOPSIDED, {"study": "moves", "max_moves": 3}, "The shortest cycle, 30 s, takes 2 moves"),
        (LOPSIDED, {"move": {"d": "S2"}}, "The target is still missed"),
        (LOPSIDED, {"max_moves": 2}, "The target is met with 'up to 2 moves'"),
        (CHAIN, {"study": "moves", "max_moves": 1}, "No shorter cycle within 1 move."),
        (CHAIN, {"scale": {"a": "1,2"}}, "The target is missed with 'scale a=2'"),
        (CHAIN, {"scale": {"a": "0.5", "c": "0.5,0.4"}}, "the same with"),
        (CHAIN, {"study": "improvements"}, "S1 and S2 are equally slow"),
        (CHAIN, {"study": "demand", "demand": "+0%,+100%"}, "met at 1 of 2 demands"),
        (LOPSIDED, {"move": {"a": "S2", "b": "S2"}, "max_moves": 1}, "takes at least 2 moves"),
        (CHAIN, {"study": "demand", "demand": "+0%,+50%"}, "2 stations at 'demand +50%'"),
    ],
)
def test_the_finding_on_targets_and_studies(text, options, finding, tmp_path):
    assert finding in ask(tmp_path, text, **options).summary(width=300)


@pytest.mark.parametrize(
    ("options", "finding"),
    [
        ({"set": {"line.buffer": "1,9"}}, "Best: line.buffer=9. It makes"),
        ({"set": {"simulation.seed": "2"}}, "No clear difference from the base"),
        ({"scale": {"a": "2,3"}}, "No variant beats the base. The best, scale a=2,"),
        ({"scale": {"a": "2"}}, "The output falls. scale a=2 makes"),
        ({"set": {"stations.S2.buffer_after": "1,2"}}, "changes the output. 'S2' is the last"),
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
