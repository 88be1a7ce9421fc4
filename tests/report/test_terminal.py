from dataclasses import replace

import pytest
from rich.cells import cell_len

from tests.report import samples
from twin.report.terminal.summary import summary


@pytest.mark.parametrize("width", [60, 80, 100])
@pytest.mark.parametrize("name", samples.SAMPLES)
def test_a_summary_is_short_and_fits_its_width(name, width):
    text = summary(samples.SAMPLES[name], width=width)
    assert max(map(cell_len, text.splitlines())) <= width
    assert "\x1b" not in text
    if name == "huge" and width == 100:
        assert len(text.splitlines()) < 50
        assert "10 slowest of 200" in text


@pytest.mark.parametrize("name", [n for n in samples.SAMPLES if n not in ("korean", "markup")])
def test_our_own_words_fit_every_windows_code_page(name):
    assert summary(samples.SAMPLES[name]).isascii()


@pytest.mark.parametrize("name", ["korean", "long-names", "huge", "crowded", "mixed"])
def test_a_station_takes_one_line_at_80_columns(name):
    result = samples.SAMPLES[name]
    table = next(b for b in summary(result, width=80).split("\n\n") if "Coarse  " in b)
    assert len(table.splitlines()) == 1 + min(len(result.stations), 10 + 1)


def test_a_number_stays_with_its_unit():
    result = replace(samples.no_line(), reason="It takes 12 s. " * 20)
    for width in range(30, 45):
        assert not any(line.endswith("12") for line in summary(result, width=width).splitlines())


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
    assert len(summary(replace(samples.pump_line(), report="line.html")).splitlines()) <= 30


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
