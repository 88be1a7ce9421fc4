"""Files to start from."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from twin.api import arguments
from twin.api.options import File, Progress, Reading
from twin.model.errors import InputError
from twin.model.table_options import TableOptions

if TYPE_CHECKING:
    from twin.readers import Document

_PACKAGE = Path(__file__).parents[1]
_YAML, _WORKBOOK, _SCHEMA = (".yaml", ".yml"), (".xlsx",), (".json",)


@dataclass(frozen=True)
class Written:
    """The new file, and what was assumed or left unused in reading its source."""

    path: Path
    notes: tuple[str, ...] = ()
    exit_status = 0

    def to_dict(self) -> dict[str, Any]:
        return {"format": 1, "path": str(self.path), "notes": list(self.notes)}

    def summary(self, *, width: int = 100, color: bool = False) -> str:
        lines = [f"Wrote {self.path}", *self.notes]
        return "\n".join(map(_printable, lines))


def init(
    path: File | None = None,
    *,
    source: File | None = None,
    example: str | None = None,
    schema: bool = False,
    cycle_time: float | str | None = None,
    progress: Progress | None = None,
    **options: Unpack[Reading],
) -> Written:
    """Write a commented scenario (.yaml) or a workbook (.xlsx), but never over another file.

    It holds a template, the named `example`, or what `source` holds: a task table, or any other
    file for a line, with `cycle_time` as its target. With `schema`, write the format's JSON Schema.
    """
    arguments.require_known(options, Reading)
    reading = arguments.table_options(options)
    if source is None and (reading != TableOptions() or cycle_time is not None):
        raise InputError("These options apply to a table, and none is given.", "Add --from TABLE.")
    if schema + (source is not None) + (example is not None) > 1:
        raise InputError("Only one file is written.", "Give one of --from, --example and --schema.")
    if example is not None:
        original = _example(example)
        target = _target(path, original, schema)
        return _write(target, _copy(original, target))
    target = _target(path, source, schema)
    if schema:
        from twin.readers.scenario.json_schema import json_schema

        return _write(target, json_schema().encode())
    if source is None:
        return _write(target, _copy(_PACKAGE / "readers" / "template.yaml", target))
    if progress:
        progress(f"Reading {Path(source).name}")
    document = _converted(Path(source), reading, cycle_time)
    return _write(target, _content(document, target), document.notes)


def _target(path: File | None, source: File | None, schema: bool) -> Path:
    stem = "line" if source is None else Path(source).stem
    target = Path(path or ("scenario.schema.json" if schema else f"{stem}.yaml"))
    suffixes = _SCHEMA if schema else _YAML + _WORKBOOK
    if target.suffix.lower() not in suffixes:
        remedy = f"Give a name that ends in {' or '.join(suffixes)}."
        raise InputError("This kind of file cannot be written.", remedy, str(target))
    return target


def _example(name: str) -> Path:
    """A wheel carries the checkout's `scenarios` inside the package."""
    installed = _PACKAGE / "examples"
    folder = installed if installed.is_dir() else _PACKAGE.parent / "scenarios"
    examples = {path.stem: path for path in sorted(folder.glob("*.yaml"))}
    arguments.require_choice("example", name, list(examples))
    return examples[name]


def _copy(scenario: Path, target: Path) -> bytes:
    from twin.readers import load_document

    if target.suffix.lower() in _YAML:
        return scenario.read_bytes()
    return _content(load_document(scenario), target)


def _converted(source: Path, reading: TableOptions, cycle_time: float | str | None) -> "Document":
    """Checked, so that no mistake is carried into the new file."""
    from twin.readers import build_scenario, load_document

    document = load_document(source, reading)
    scenario = arguments.adjusted(build_scenario(document), {"cycle_time": cycle_time})
    if scenario.target and cycle_time is not None:
        document.data["target"] = {"cycle_time": str(cycle_time)}
    notes = scenario.notes
    if scenario.target is None and not scenario.proposal:
        notes += ("There is no target yet: add one, or run it with --cycle-time or --stations.",)
    return replace(document, notes=notes)


def _content(document: "Document", target: Path) -> bytes:
    from twin.readers import to_sheets, to_xlsx, to_yaml

    if target.suffix.lower() in _WORKBOOK:
        return to_xlsx(to_sheets(document, every_sheet=True))
    comments = "".join(f"# {_printable(note)}\n" for note in document.notes)
    return (comments + to_yaml(document)).encode()


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))


def _write(target: Path, content: bytes, notes: tuple[str, ...] = ()) -> Written:
    try:
        with target.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise InputError("The file exists already.", "Give another name.", str(target)) from None
    except OSError as error:
        cause = f"The file cannot be written: {error.strerror}."
        raise InputError(cause, "Check its folder and permissions.", str(target)) from None
    return Written(target, notes)
