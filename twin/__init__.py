"""A digital twin for assembly lines whose answers are checked twice.

Each command of the `twin` program is one function here. They load on first use, so that
importing the package is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from twin.api import (
        InputError,
        Result,
        TwinError,
        Verification,
        balance_line,
        check_line,
        run,
        simulate_line,
        validate_line,
        verify_model,
    )

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Result",
    "TwinError",
    "Verification",
    "balance_line",
    "check_line",
    "run",
    "simulate_line",
    "validate_line",
    "verify_model",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'twin' has no attribute {name!r}")
    return getattr(import_module("twin.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
