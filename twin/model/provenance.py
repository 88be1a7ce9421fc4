"""Where a result came from, so that it can be traced and repeated."""

from dataclasses import dataclass


@dataclass(frozen=True)
class InputFile:
    """`path` is as the user wrote it."""

    path: str
    sha256: str


@dataclass(frozen=True)
class Provenance:
    """`command` repeats the run. Each of `versions` is a name and its version."""

    command: str
    inputs: tuple[InputFile, ...]
    seed: int
    versions: tuple[str, ...]
