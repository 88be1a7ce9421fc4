"""How the search's kernels are compiled and cached."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

Array = NDArray[Any]
P = ParamSpec("P")
R = TypeVar("R")

# Counting references to the arrays would cost more than the work on them.
_PLAIN = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCES = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))


def inline(function: Callable[P, R]) -> Callable[P, R]:
    """Becomes part of the kernels that call it."""
    return cast(Callable[P, R], register_jitable(forceinline=True, **_PLAIN)(function))


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Is called from Python, and lets other threads run."""
    # The cache notices a change to this function's own file only, so the name covers the others.
    function.__qualname__ += f"_{_SOURCES:x}"
    compiled = njit(nogil=True, **_PLAIN)(function)
    try:  # noqa: SIM105
        compiled.enable_caching()
    except RuntimeError:
        pass  # Neither the installation nor the user's cache folder can be written.
    return cast(Callable[P, R], compiled)
