import json

import pytest
from typer.testing import CliRunner

from twin.cli.commands import app


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in an empty folder. With --json, `data` has what it printed."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        result.data = json.loads(result.stdout) if "--json" in arguments and result.stdout else None
        return result

    return invoke
