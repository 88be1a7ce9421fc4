"""The public API. A function reads its file, hands the work to `study`, and writes the report.

The engines are imported inside the functions, so that a command loads only those that it uses.
"""

from twin.api.calibration import calibrate
from twin.api.comparison import Comparison
from twin.api.lines import balance_line, check_line, run, simulate_line, validate_line
from twin.api.result import Result
from twin.api.saved import load_result
from twin.api.starting_files import init
from twin.api.verification import Verification, verify_model
from twin.api.whatif import what_if
from twin.model.errors import InputError, TwinError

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
