"""Runs the fenced examples of the manual, each page's in order and in a folder of its own.

A block marked `title=NAME` is saved as that file. A `console` block's commands are run, and each
line shown below one must be in its output. A `python` block is executed.
"""

import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from tests.data import ROOT
from twin.cli.commands import app
from twin.readers import read_scenario

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "reports" / "README.md"]
BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def squeezed(text):
    return " ".join(text.split())


def run_console(block):
    for command, *shown in (part.splitlines() for part in block.split("$ twin ")[1:]):
        result = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
        assert result.exit_code in (0, 1), result.output
        for line in shown:
            for piece in line.split("…"):
                assert squeezed(piece) in squeezed(result.stdout), result.stdout


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(text_of(p))], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, title, block in BLOCK.findall(text_of(page)):
        if title:
            Path(title).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block)
        elif language == "python":
            exec(block, names)
        elif language == "yaml" and block.startswith("format:"):
            Path("example.yaml").write_text(block, encoding="utf-8")
            assert read_scenario(Path("example.yaml")).tasks


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(linked), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    unlisted = [p.name for p in (ROOT / "docs").glob("*.md") if p.name not in text_of(PAGES[0])]
    assert not unlisted


def test_the_command_reference_names_every_option():
    from typer.main import get_command

    reference = text_of(ROOT / "docs" / "commands.md")
    for name, command in get_command(app).commands.items():
        options = [o for parameter in command.params for o in parameter.opts if o.startswith("--")]
        assert f"twin {name}" in reference
        assert [o for o in options if o.removeprefix("--") not in reference] == []
