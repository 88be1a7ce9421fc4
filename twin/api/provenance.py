"""Which files, options and versions gave a result."""

import hashlib
import os
import platform
import shlex
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import twin
from twin.api.options import File
from twin.model.provenance import InputFile, Provenance

if TYPE_CHECKING:
    from twin.readers import Document

_LIBRARIES = ("ortools", "numba", "numpy", "scipy", "simpy")
_FLAGS = {"columns": "--column"}


def provenance(
    command: str,
    files: Sequence[File],
    options: Mapping[str, object],
    document: "Document",
    seed: int,
) -> Provenance:
    """`files` and `options` are the command's own; the document knows what else was read."""
    words = ["twin", command, *map(_argument, files), *_flags(options)]
    read = [*files, *(place.file for place in document.places.values())]
    if isinstance(pairs := options.get("precedence"), str | os.PathLike):
        read.append(pairs)
    paths = [Path(name) for name in dict.fromkeys(str(Path(file)) for file in dict.fromkeys(read))]
    return Provenance(
        command=subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words),
        inputs=tuple(InputFile(str(path), _sha256(path)) for path in paths if path.is_file()),
        seed=seed,
        versions=tuple(_versions()),
    )


def _argument(file: File) -> str:
    """A name that starts with a hyphen would be taken for an option."""
    name = os.fspath(file)
    return f".{os.sep}{name}" if name.startswith("-") else name


def _flags(options: Mapping[str, object]) -> Iterator[str]:
    for name, value in options.items():
        flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
        if name == "progress" or value is None or value is False:
            continue
        if value is True:
            yield flag
        elif isinstance(value, Mapping):
            for key, item in value.items():
                yield from (flag, f"{key}={_text(item)}")
        else:
            yield from (flag, _text(value))


def _text(value: object) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_text, value))
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _versions() -> Iterator[str]:
    from importlib.metadata import version

    yield f"twin {twin.__version__}"
    yield f"Python {platform.python_version()}"
    yield from (f"{name} {version(name)}" for name in _LIBRARIES)
