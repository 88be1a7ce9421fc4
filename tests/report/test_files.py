import errno
import json
from dataclasses import replace
from pathlib import Path

import pytest

from tests.report import samples
from twin.model.errors import InputError
from twin.report.disk import safe_name
from twin.report.files import write_report
from twin.report.json_form import from_dict
from twin.report.page import render_html

RESULT = samples.pump_line()


def contents(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("Pump line", "pump-line"),
        (samples.KOREAN, "펌프-하우징-조립-라인"),
        ('../a\\b:c*?"<>|. ', "a-b-c"),
        ("Line 1.5", "line-1-5"),
        ("NUL", "nul-report"),
        ("COM¹", "com1-report"),
        ("???", "report"),
        ("가" * 300, "가" * 60),
    ],
)
def test_names_are_safe_everywhere(name, stem, tmp_path):
    assert safe_name(name) == stem
    assert write_report(replace(RESULT, name=name), tmp_path).report == str(
        tmp_path / f"{stem}.html"
    )


def test_the_page_can_be_drawn_again_from_the_json(tmp_path):
    written = write_report(RESULT, tmp_path / "new" / "folder")
    files = contents(tmp_path / "new" / "folder")
    assert files.keys() == {"pump-line.html", "pump-line.json"}
    read = from_dict(json.loads(files["pump-line.json"]))
    assert read == written
    assert render_html(read) == files["pump-line.html"]


def test_running_again_renews_the_report(tmp_path):
    write_report(RESULT, tmp_path)
    write_report(replace(RESULT, reason="Renewed."), tmp_path)
    assert ["Renewed." in text for text in contents(tmp_path).values()] == [True, True]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("pump-line.json", '{"format": 1, "name": "Pump line", "tasks": []}'),
        ("pump-line.json", '{"name": "Pump line", "report": "copied-from.html"}'),
        ("pump-line.json", "[1]"),
        ("pump-line.json", ""),
        ("pump-line.html", "<h1>My own page</h1>"),
    ],
)
def test_a_users_file_is_never_overwritten(name, text, tmp_path):
    (tmp_path / name).write_text(text, encoding="utf-8")
    for _ in range(2):
        assert Path(write_report(RESULT, tmp_path).report).name == "pump-line-2.html"
    assert contents(tmp_path)[name] == text
    assert len(contents(tmp_path)) == 3


def test_another_lines_report_is_kept(tmp_path):
    first = write_report(replace(RESULT, name="Line A+"), tmp_path)
    assert write_report(replace(RESULT, name="Line A-"), tmp_path).report != first.report


def test_a_name_from_an_undecodable_file_name_is_written(tmp_path):
    write_report(replace(RESULT, name="line\udcff"), tmp_path)
    assert json.loads(contents(tmp_path)["line.json"])["name"] == "line\udcff"


def test_a_file_in_the_folders_place_is_bad_input(tmp_path):
    (tmp_path / "out").touch()
    with pytest.raises(InputError, match=r"it is a file.*--out"):
        write_report(RESULT, tmp_path / "out")


def test_a_full_disk_leaves_the_earlier_report_whole(tmp_path, monkeypatch):
    write_report(RESULT, tmp_path)
    before, write = contents(tmp_path), Path.write_bytes

    def fill_up(path, data):
        write(path, data[:100])
        if data.startswith(b"{"):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(InputError, match="No space"):
        write_report(replace(RESULT, reason="Renewed."), tmp_path)
    assert contents(tmp_path) == before
