"""Which program computed a result."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

_ENGINES = ("model", "automata", "balance", "check", "simulate", "study")
_LIBRARIES = ("numpy", "ortools", "scipy", "simpy")


@cache
def edition() -> str:
    """A hash of our version and engines, and of the versions of the libraries that shape results.

    The engines' source counts because an install from git changes it under the same version.
    """
    package = Path(__file__).parents[2]
    files = [file for name in _ENGINES for file in (package / name).rglob("*.py")]
    digest = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    for file in sorted([package / "__init__.py", *files], key=Path.as_posix):
        digest.update(file.read_text(encoding="utf-8").encode())
    return digest.hexdigest()
