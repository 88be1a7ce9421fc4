"""What verifyta prints.

Only lines of a known form are passed on, because others may name the licensee.
"""

import re
from dataclasses import dataclass
from enum import Enum


class Verdict(Enum):
    SATISFIED = "is satisfied"
    NOT_SATISFIED = "is NOT satisfied"
    MAY_BE = "MAY be satisfied"
    MAY_NOT_BE = "MAY NOT be satisfied"
    ABORTED = "Aborted"


@dataclass
class Outcome:
    """A formula that verifyta took up. Without a verdict, the run ended during its search."""

    verdict: Verdict | None = None
    states: int = 0


@dataclass(frozen=True)
class Complaint:
    """`element` is a path into the model's XML, and is empty for a line of the query file."""

    element: str
    line: int
    text: str


@dataclass(frozen=True)
class Output:
    """`outcomes` goes by the number of the formula, from 1."""

    outcomes: dict[int, Outcome]
    errors: tuple[Complaint, ...]
    unlicensed: bool


_ESCAPE = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]")
_HEADER = re.compile(r"Verifying (?:formula|property) (\d+)\b")
_VERDICT = re.compile(rf"-- (?:Formula |Property )?({'|'.join(v.value for v in Verdict)})\.")
_STATES = re.compile(r"-- States stored *: (\d+)")
_ERROR = re.compile(r"(?::(/nta[^:]*)?:(\d+): )?\[error\] (.*)")
_UNLICENSED = re.compile(r"licen[sc]e (does not cover|key is not set)", re.IGNORECASE)


def parse_output(stdout: str, stderr: str = "") -> Output:
    lines = _lines(f"{stdout}\n{stderr}")
    errors = (match for line in lines if (match := _ERROR.search(line)))
    return Output(
        outcomes=_outcomes(_lines(stdout)),
        errors=tuple(Complaint(match[1] or "", int(match[2] or 0), match[3]) for match in errors),
        unlicensed=any(_UNLICENSED.search(line) for line in lines),
    )


def _lines(text: str) -> list[str]:
    return [line.strip() for line in _ESCAPE.sub("\n", text).splitlines()]


def _outcomes(lines: list[str]) -> dict[int, Outcome]:
    outcomes = {}
    current = Outcome()
    for line in lines:
        if match := _HEADER.match(line):
            current = outcomes[int(match[1])] = Outcome()
        elif match := _VERDICT.match(line):
            current.verdict = Verdict(match[1])
        elif match := _STATES.match(line):
            current.states = int(match[1])
    return outcomes
