"""A result, with the ways to look at it."""

from dataclasses import fields
from typing import Any, Self

from twin.model import results

_EXIT_STATUS = {None: 0, "meets": 0, "misses": 1, "undecided": 3}
_CONTRADICTION = 4


class Result(results.Result):
    """What a command found. Its attributes are the keys of the JSON, with times in `unit`."""

    @classmethod
    def _of(cls, result: results.Result) -> Self:
        return cls(**{field.name: getattr(result, field.name) for field in fields(result)})

    @property
    def exit_status(self) -> int:
        """0 done, 1 target missed, 3 undecided, 4 the engines contradict each other."""
        if any(found.kind == "contradiction" for found in self.discrepancies or ()):
            return _CONTRADICTION
        if any(problem.blocking for problem in self.problems or ()) and self.verdict is None:
            return _EXIT_STATUS["misses"]
        return _EXIT_STATUS[self.verdict]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        from twin.report.json_form import to_dict

        return to_dict(self)

    def summary(self, *, width: int = 100, color: bool = False) -> str:
        """What the terminal shows."""
        from twin.report.terminal import summary

        return summary(self, width=width, color=color)
