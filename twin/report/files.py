"""Puts a report on disk, under a name that is free or its own."""

import io
import itertools
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from twin.model.results import Result
from twin.report.disk import contents, head, safe_name, write_atomically, writing_to
from twin.report.json_form import to_dict
from twin.report.page import render_html, signature
from twin.report.workbook import dressed

_SUFFIXES = {
    "validate": "-validation",
    "calibrate": "-calibration",
    "balance": "-balance",
    "check": "-check",
    "simulate": "-simulation",
}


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
            files[page.with_suffix(".xlsx")] = _sealed(dressed(workbook), signature(result))
        files |= {page: render_html(result), page.with_suffix(".json"): data + "\n"}
        write_atomically(files)
    return result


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
    return not was_read and _is_untouched(path, signature(result))


def _is_own_page(path: Path, result: Result) -> bool:
    return signature(result).encode("ascii") in head(path)


def _is_own_data(path: Path, result: Result) -> bool:
    """Ours is a result for the same line that points to the page beside it."""
    try:
        data = json.loads(contents(path))
        page = re.split(r"[\\/]", data["report"])[-1]
        return bool(data["name"] == result.name and page == f"{path.stem}.html")
    except (ValueError, LookupError, TypeError, RecursionError):
        return False


def _sealed(workbook: bytes, signature: str) -> bytes:
    """With a comment in its archive that holds only until somebody saves a change."""
    stream = io.BytesIO(workbook)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.comment = _seal(archive, signature)
    return stream.getvalue()


def _is_untouched(path: Path, signature: str) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == _seal(archive, signature)
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False


def _seal(archive: zipfile.ZipFile, signature: str) -> bytes:
    sums = " ".join(str(member.CRC) for member in archive.infolist())
    return f"{signature} {zlib.crc32(sums.encode('ascii'))}".encode("ascii")
