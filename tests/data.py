"""Where the tests' data lie."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SCENARIOS = ROOT / "scenarios"
CASES = ROOT / "tests" / "cases"
PUBLIC = ROOT.parent / "shared" / "public"

_ABSENT = pytest.mark.skip(reason="the public data (../shared/public) are not here")


def _skipping():
    return not PUBLIC.is_dir() and not os.environ.get("CI")


def needs_public(test):
    """Other people's data are read in place. In CI their absence is a failure."""
    return _ABSENT(test) if _skipping() else test


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def case_rows(folder):
    """Parameters for `parametrize`: each row of a case folder's expected.csv."""
    return [pytest.param(row, id=row["file"]) for row in rows(CASES / folder / "expected.csv")]


def public_rows(table, keep=lambda row: True):
    """Likewise for a table of answers in the public data."""
    if _skipping():
        return [pytest.param(None, marks=_ABSENT)]
    return [pytest.param(row, id=row["file"]) for row in rows(PUBLIC / table) if keep(row)]
