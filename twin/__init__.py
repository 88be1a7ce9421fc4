"""A digital twin for assembly lines whose answers are checked twice.

Each command of the `twin` program is one function here. They load on first use, so that
importing the package is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from twin.api import (
        Comparison,
        InputError,
        Result,
        TwinError,
        Verification,
        balance_line,
        calibrate,
        check_line,
        init,
        load_result,
        run,
        simulate_line,
        validate_line,
        verify_model,
        what_if,
    )

__version__ = "0.1.0"
__all__ = [
    "Comparison",
    "InputError",
    "Result",
    "TwinError",
    "Verification",
    "balance_line",
    "calibrate",
    "check_line",
    "init",
    "load_result",
    "run",
    "simulate_line",
    "validate_line",
    "verify_model",
    "what_if",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'twin' has no attribute {name!r}")
    return getattr(import_module("twin.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
