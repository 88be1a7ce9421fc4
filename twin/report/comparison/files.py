"""The comparison's page, and beside it its JSON, CSV and workbook."""

import itertools
import json
from dataclasses import replace
from pathlib import Path

from twin.model.comparison import Comparison
from twin.report import page
from twin.report.comparison import charts, table
from twin.report.comparison.findings import Findings
from twin.report.files import contents, safe_name, write_atomically, writing_to
from twin.report.json_form import to_dict

_SUFFIXES = (".html", ".json", ".csv", ".xlsx")


def write_comparison(comparison: Comparison, directory: Path) -> Comparison:
    """Returns the comparison with the page's path. Each study has files of its own."""
    stem = f"{safe_name(comparison.name)}-{comparison.study or 'what-if'}"
    stems = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
    with writing_to(directory):
        choices = ([directory / f"{stem}{suffix}" for suffix in _SUFFIXES] for stem in stems)
        paths = next(paths for paths in choices if _available(paths, comparison))
        comparison = replace(comparison, report=str(paths[0]))
        data = json.dumps(to_dict(comparison), ensure_ascii=False, allow_nan=False) + "\n"
        records = table.records(comparison)
        texts: list[str | bytes] = [render_html(comparison), data]
        texts += [table.to_csv(records), table.to_xlsx(records)]
        write_atomically(dict(zip(paths, texts, strict=True)))
    return comparison


def render_html(comparison: Comparison) -> str:
    template = page.environment().get_template("comparison/page.html")
    return template.render(
        comparison=comparison,
        findings=Findings(comparison),
        curve=charts.curve(comparison),
        gain_axis=charts.gain_axis(comparison),
        unit=comparison.unit,
        signature=_signature(comparison),
        task_names={task.id: task.name or task.id for task in comparison.base.tasks},
        doubted=comparison.contradicted,
    )


def _signature(comparison: Comparison) -> str:
    return page.signature(comparison.base).replace("report", "comparison")


def _available(paths: list[Path], comparison: Comparison) -> bool:
    """Our own page vouches for the files beside it."""
    if any(path.is_symlink() for path in paths):
        return False
    own = _signature(comparison).encode("ascii") in contents(paths[0], 1024)
    return own or not any(path.exists() for path in paths)
