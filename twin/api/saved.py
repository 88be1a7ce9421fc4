"""What an earlier command left as JSON."""

from pathlib import Path

from twin.api.comparison import Comparison
from twin.api.options import File
from twin.api.result import Result
from twin.model import results


def load_result(path: File) -> Result | Comparison:
    """Read the JSON of a result or a comparison, to look at it or to `save` its report again."""
    from twin.report.json_form import read_result

    found = read_result(Path(path))
    return Result._of(found) if isinstance(found, results.Result) else Comparison._of(found)
