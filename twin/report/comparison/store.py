"""Finished results on disk, so that a repeated or killed sweep goes on where it was."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path

from twin.model.comparison import Question
from twin.model.errors import InputError
from twin.model.results import Result
from twin.report.disk import contents, write_atomically, writing_to
from twin.report.json_form import from_dict, to_dict

FOLDER = ".what-if"


class DiskStore:
    """One JSON file for each question, named by a hash of it and of the program's `edition`."""

    def __init__(self, directory: Path, edition: str) -> None:
        self._directory, self._edition = directory, edition
        with writing_to(directory):
            (directory / FOLDER).mkdir(exist_ok=True)

    def get(self, question: Question) -> Result | None:
        """None also for an entry that is damaged."""
        path = self._path(question)
        try:
            entry = json.loads(contents(path))
            intact = entry["checksum"] == _checksum(path, entry["result"])
            return from_dict(entry["result"]) if intact else None
        except (OSError, ValueError, LookupError, TypeError, RecursionError, InputError):
            return None

    def put(self, question: Question, result: Result) -> None:
        path, data = self._path(question), to_dict(result)
        entry = json.dumps({"checksum": _checksum(path, data), "result": data})
        with writing_to(self._directory):
            write_atomically({path: entry})

    def _path(self, question: Question) -> Path:
        anywhere = replace(question, scenario=replace(question.scenario, source=None))
        return self._directory / FOLDER / f"{_hash(self._edition + repr(anywhere))}.json"


def _checksum(path: Path, data: object) -> str:
    return _hash(path.stem + json.dumps(data))


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()[:32]
