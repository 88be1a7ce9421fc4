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

_LONGEST_NAME = 60  # At four bytes a letter, this is within every file system's 255 bytes.
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


def write_report(result: Result, directory: Path) -> Result:
    """Writes the page and, beside it, the JSON. Returns the result with the page's path."""
    with writing_to(directory):
        page = next(path for path in _paths(result, directory) if _available(path, result))
        result = replace(result, report=str(page))
        data = json.dumps(to_dict(result), ensure_ascii=False, allow_nan=False, indent=1)
        write_atomically({page: render_html(result), page.with_suffix(".json"): data + "\n"})
    return result


@contextmanager
def writing_to(directory: Path) -> Iterator[None]:
    """Creates the folder, and explains any failure to write there."""
    try:
        directory.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror or error
        raise InputError(
            f"The report cannot be written to this folder: {cause}.",
            "Choose another folder with --out.",
            file=str(directory),
        ) from error


def safe_name(name: str) -> str:
    """Letters and digits of any script, in lower case, with a hyphen for all else."""
    letters = unicodedata.normalize("NFKC", name).lower()
    spaced = "".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in letters)
    stem = "-".join(spaced.split())[:_LONGEST_NAME].rstrip("-") or "report"
    return f"{stem}-report" if _WINDOWS_DEVICES.fullmatch(stem) else stem


def _paths(result: Result, directory: Path) -> Iterator[Path]:
    stem = safe_name(result.name)
    yield directory / f"{stem}.html"
    yield from (directory / f"{stem}-{number}.html" for number in itertools.count(2))


def _available(page: Path, result: Result) -> bool:
    data = page.with_suffix(".json")
    if page.is_symlink() or data.is_symlink():
        return False
    return (not page.exists() or _is_own_page(page, result)) and (
        not data.exists() or _is_own_data(data, result)
    )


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
    """No file is replaced until all are complete, so a full disk leaves the old pair intact."""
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
