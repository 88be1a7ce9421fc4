from dataclasses import replace

import pytest
from rich.cells import cell_len

from tests.report import samples
from twin.report.terminal import summary


@pytest.mark.parametrize("width", [60, 100])
@pytest.mark.parametrize("name", samples.SAMPLES)
def test_a_summary_is_short_and_fits_its_width(name, width):
    text = summary(samples.SAMPLES[name], width=width)
    assert max(map(cell_len, text.splitlines())) <= width
    assert "\x1b" not in text
    if name == "huge" and width == 100:
        assert len(text.splitlines()) < 50
        assert "12 slowest of 200" in text


def test_it_ends_with_the_unbroken_path_of_the_report():
    path = "a folder/" * 20 + "line.html"
    assert summary(replace(samples.pump_line(), report=path)).endswith(f"\nReport: {path}")


@pytest.mark.parametrize("color", [False, True])
def test_users_text_stays_text(color):
    text = summary(replace(samples.no_line(), reason=samples.MARKUP), width=200, color=color)
    assert "[bold red]x[/] {{ 7 * 7 }} :smile: \ufffd[31m" in text
    assert ("\x1b[" in text) == color


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("pump-line", "S2 57 s 56 to 63 s proven 59.50 s bore, face"),
        ("stuck", "S2 57 s never ends stuck bore, face"),
        ("balance", "S2 57 s bore, face"),
        ("simulate", "S1 52 s 83.3 % 16.7 % 0 % 0 %"),
    ],
)
def test_a_station_shows_what_the_command_computed(name, row):
    assert row in [" ".join(line.split()) for line in summary(samples.SAMPLES[name]).splitlines()]


def test_a_contradiction_leaves_no_claim_standing():
    text = summary(samples.contradicted())
    assert text.splitlines()[1].startswith("Contradiction")
    assert not any(claim in text.lower() for claim in ("proven", "guaranteed", "meets"))


def test_a_usual_run_fits_a_small_window():
    assert len(summary(replace(samples.pump_line(), report="line.html")).splitlines()) <= 27


def test_how_the_input_was_read_is_never_cut():
    read = tuple(f"Column {number} {'is long, ' * 70}and was read." for number in range(6))
    notes = (*read, *(f"Remark {number}." for number in range(9)))
    text = summary(replace(samples.pump_line(), notes=notes, input_notes=read), width=900)
    assert all(note in text for note in read)
    assert "and 6 more" in text


def test_a_reason_keeps_its_lines():
    text = summary(replace(samples.no_line(), reason="These conflict:\n- a\n- b"))
    assert text.splitlines()[1:4] == ["Misses the target. These conflict:", "- a", "- b"]


def test_problems_come_before_the_figures():
    text = summary(samples.validated())
    assert text.index("S2: On the checked times") < text.index("Stations")
    assert "On the coarse times it takes" not in text
