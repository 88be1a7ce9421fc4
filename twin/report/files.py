"""Puts a report on disk, under a name that is safe everywhere and that is free or its own."""

import itertools
import json
import re
import unicodedata
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from twin.model.errors import InputError
from twin.model.results import Result
from twin.report.json_form import to_dict
from twin.report.page import render_html, signature
from twin.report.workbook import dressed, is_untouched, sealed

_LONGEST_NAME = 60  # At four bytes a letter, this is within every file system's 255 bytes.
_SUFFIXES = {
    "validate": "-validation",
    "calibrate": "-calibration",
    "balance": "-balance",
    "check": "-check",
    "simulate": "-simulation",
}
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


def write_report(result: Result, directory: Path, workbook: bytes | None = None) -> Result:
    """Writes the page, and beside it the JSON and the workbook. Returns the result with the
    page's path."""
    with writing_to(directory):
        page = next(path for path in _paths(result, directory) if _available(path, result))
        result = replace(result, report=str(page))
        data = json.dumps(to_dict(result), ensure_ascii=False, allow_nan=False, indent=1)
        files: dict[Path, str | bytes] = {}
        if workbook is not None:
            # First, because a spreadsheet program may hold it open and stop the renewal.
            files[page.with_suffix(".xlsx")] = sealed(dressed(workbook), signature(result))
        files |= {page: render_html(result), page.with_suffix(".json"): data + "\n"}
        write_atomically(files)
    return result


@contextmanager
def writing_to(directory: Path) -> Iterator[None]:
    """Creates the folder, and explains any failure to write there."""
    try:
        directory.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror or error
        remedy = "Choose another folder with --out."
        if isinstance(error, PermissionError) and error.filename2:
            remedy = f"Close {Path(error.filename2).name} if it is open, or choose another folder."
        raise InputError(
            f"The report cannot be written to this folder: {cause}.", remedy, str(directory)
        ) from error


def safe_name(name: str) -> str:
    """Letters and digits of any script, in lower case, with a hyphen for all else."""
    letters = unicodedata.normalize("NFKC", name).lower()
    spaced = "".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in letters)
    stem = "-".join(spaced.split())[:_LONGEST_NAME].rstrip("-") or "report"
    return f"{stem}-report" if _WINDOWS_DEVICES.fullmatch(stem) else stem


def _paths(result: Result, directory: Path) -> Iterator[Path]:
    stem = safe_name(result.name) + _SUFFIXES.get(result.command, "")
    yield directory / f"{stem}.html"
    yield from (directory / f"{stem}-{number}.html" for number in itertools.count(2))


def _available(page: Path, result: Result) -> bool:
    owners = {".html": _is_own_page, ".json": _is_own_data, ".xlsx": _is_own_workbook}
    files = {page.with_suffix(suffix): is_own for suffix, is_own in owners.items()}
    return all(
        not path.is_symlink() and (not path.exists() or is_own(path, result))
        for path, is_own in files.items()
    )


def _is_own_workbook(path: Path, result: Result) -> bool:
    """One that was edited, or that this result was read from, is the user's."""
    inputs = [Path(file.path) for file in result.provenance.inputs] if result.provenance else []
    was_read = any(file.exists() and file.samefile(path) for file in inputs)
    return not was_read and is_untouched(path, signature(result))


def _is_own_page(path: Path, result: Result) -> bool:
    return signature(result).encode("ascii") in contents(path, 1024)


def _is_own_data(path: Path, result: Result) -> bool:
    """Ours is a result for the same line that points to the page beside it."""
    try:
        data = json.loads(contents(path))
        page = re.split(r"[\\/]", data["report"])[-1]
        return bool(data["name"] == result.name and page == f"{path.stem}.html")
    except (ValueError, LookupError, TypeError, RecursionError):
        return False


def contents(path: Path, size: int = -1) -> bytes:
    if not path.is_file():
        return b""
    try:
        with path.open("rb") as file:
            return file.read(size)
    except PermissionError:
        return b""


def write_atomically(texts: Mapping[Path, str | bytes]) -> None:
    """No file is replaced until all are complete, so a full disk leaves the old ones intact."""
    drafts = {path: path.with_name(f".{uuid.uuid4().hex}.tmp") for path in texts}
    try:
        for path, text in texts.items():
            data = text if isinstance(text, bytes) else text.encode("utf-8", "backslashreplace")
            drafts[path].write_bytes(data)
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
