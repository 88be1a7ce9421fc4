"""Files in, a `Scenario` out. Whatever is wrong with a file is raised as an `InputError`."""

from pathlib import Path

from twin.model.errors import InputError
from twin.model.scenario import Scenario
from twin.readers import tables
from twin.readers.benchmarks import read_alb, read_in2
from twin.readers.numbers import parse_time
from twin.readers.scenario import read_yaml

__all__ = ["parse_time", "read_scenario"]

_READERS = {
    **dict.fromkeys((".yaml", ".yml", ".json"), read_yaml),
    **dict.fromkeys(tables.SUFFIXES, tables.read_table),
    ".alb": read_alb,
    ".in2": read_in2,
}


def read_scenario(path: Path) -> Scenario:
    """Reads a scenario file, a task table or a benchmark file, as its suffix says."""
    reader = _READERS.get(path.suffix.lower())
    if reader is None:
        raise InputError(
            "This kind of file cannot be read.",
            f"Give a file whose name ends in one of {', '.join(_READERS)}.",
            str(path),
        )
    return reader(path)
