"""Files in, a `Scenario` out. Whatever is wrong with a file is raised as an `InputError`.

Every kind of file first becomes a `Document`, which can be changed, built, or written as YAML.
"""

from pathlib import Path

from twin.model.scenario import Scenario
from twin.model.table_options import TableOptions
from twin.readers.document import Document
from twin.readers.loading import load_document
from twin.readers.numbers import parse_time
from twin.readers.scenario.build import build_scenario
from twin.readers.scenario.products import with_mix
from twin.readers.scenario.writing import to_yaml
from twin.readers.sheets.writing import to_xlsx
from twin.readers.tables import to_sheets

__all__ = [
    "Document",
    "build_scenario",
    "load_document",
    "parse_time",
    "read_scenario",
    "to_sheets",
    "to_xlsx",
    "to_yaml",
    "with_mix",
]


def read_scenario(path: Path, options: TableOptions | None = None) -> Scenario:
    """Reads a scenario file, a task table or a benchmark file, as its suffix says."""
    return build_scenario(load_document(path, options))
