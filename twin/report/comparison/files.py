"""The comparison's page, and beside it its JSON, CSV and workbook."""

import hashlib
import itertools
import json
from dataclasses import replace
from pathlib import Path

from twin.model.comparison import Comparison
from twin.report.comparison import table
from twin.report.comparison.page import render_html
from twin.report.disk import contents, head, safe_name, write_atomically, writing_to
from twin.report.json_form import to_dict
from twin.report.page import signature

# The workbook is first, because a spreadsheet program may hold it open and stop the renewal.
_SUFFIXES = (".xlsx", ".csv", ".json", ".html")


def write_comparison(comparison: Comparison, directory: Path) -> Comparison:
    """Returns the comparison with the page's path. Each study has files of its own."""
    stem = f"{safe_name(comparison.name)}-{comparison.study or 'what-if'}"
    stems = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
    with writing_to(directory):
        choices = ([directory / f"{stem}{suffix}" for suffix in _SUFFIXES] for stem in stems)
        paths = next(paths for paths in choices if _available(paths, comparison))
        comparison = replace(comparison, report=str(paths[-1]))
        text = json.dumps(to_dict(comparison), ensure_ascii=False, allow_nan=False) + "\n"
        records = table.records(comparison)
        data = text.encode("utf-8", "backslashreplace")
        beside = [table.to_xlsx(records), table.to_csv(records), data]
        page = render_html(comparison, " ".join([_owner(comparison), *map(_seal, beside)]))
        files: list[str | bytes] = [*beside, page]
        write_atomically(dict(zip(paths, files, strict=True)))
    return comparison


def _owner(comparison: Comparison) -> str:
    return signature(comparison.base).replace("report", "comparison")


def _seal(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _available(paths: list[Path], comparison: Comparison) -> bool:
    """Our page's head has a seal of each file beside it. One that was edited is the user's."""
    if any(path.is_symlink() for path in paths):
        return False
    *beside, page = paths
    seals = head(page).decode("ascii", "replace")
    if page.exists() and _owner(comparison) not in seals:
        return False
    return all(_seal(contents(path)) in seals for path in beside if path.exists())
