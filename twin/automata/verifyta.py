"""Answers from the user's own copy of verifyta, UPPAAL's command-line checker."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from twin.automata.answers import Answer, Extreme, Limits, ModelError
from twin.automata.names import comment
from twin.automata.network import Network
from twin.automata.query_file import one_line
from twin.automata.verifyta_output import Complaint, Outcome, Output, Verdict, parse_output
from twin.automata.verifyta_process import Run, run_within
from twin.automata.xml_file import to_xml

# No banner, no progress display, and statistics.
_OPTIONS = ("-q", "-s", "-u")
_ERRORS_SHOWN = 3
_DECIDED = {Verdict.SATISFIED: True, Verdict.NOT_SATISFIED: False}
# verifyta calls these "satisfied" whatever it finds, and prints the finding apart.
_ASKS_FOR_A_VALUE = re.compile(r"(sup|inf|bounds) ?[{:]|(simulate|Pr|minE|maxE)\b|E ?\[ ?[^] ]")
_VALUE_NOT_READ = (
    "The values that verifyta prints for sup, inf and statistical queries are not read."
    " Ask a yes/no query, or use the built-in engine."
)
_EXTREME = re.compile(r"(?P<kind>sup|inf) ?(\{(?P<among>.*)\})? ?:(?P<expressions>.+)")


class VerifytaError(ModelError):
    """verifyta is missing, has no licence, or fails whatever the model."""


def find_verifyta(name: str | None) -> list[str]:
    """The command: `name` is a program on PATH, a file, or the folder of UPPAAL."""
    if name is None:
        candidates = ["verifyta"]
    else:
        path = Path(name).expanduser().absolute()
        candidates = [str(path), str(path / "verifyta"), str(path / "bin" / "verifyta"), name]
    if found := next(filter(None, map(shutil.which, candidates)), None):
        return [found]
    raise VerifytaError(
        "verifyta is not on PATH." if name is None else f"{name!r} is no program that can be run.",
        "Name the verifyta in UPPAAL's bin folder with --verifyta, or use the built-in engine.",
    )


def verify(
    network: Network, formulas: Sequence[str], limits: Limits, *, command: Sequence[str]
) -> tuple[Answer, ...]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        model = Path(folder, "model.xml")
        model.write_bytes(to_xml(network))
        return verify_file(model, formulas, limits, command=command)


def verify_file(
    path: Path, formulas: Sequence[str], limits: Limits, *, command: Sequence[str]
) -> tuple[Answer, ...]:
    """An answer for each formula. The model is handed over unread, so it may use all of UPPAAL."""
    if not path.is_file():
        raise ModelError("There is no such file.", "Check its name.", str(path))
    if not formulas:
        return ()
    lines = [_query_line(formula) for formula in formulas]
    limits.progress("verifyta is checking the model")
    run = _run(command, path, lines, limits)
    output = parse_output(run.stdout, run.stderr)
    _raise_failure(run, output, lines)
    return tuple(
        _answer(formula, output.outcomes.get(number, Outcome()), run, _errors(output, lines))
        for number, formula in enumerate(formulas, 1)
    )


def _query_line(formula: str) -> str:
    """Answers are matched to formulas by number, so each must be exactly one query."""
    line = one_line(formula)
    if not line or line.endswith("\\"):
        raise ModelError(f"The query {formula!r} is incomplete.", "Write one like E<> P.done.")
    return line


def _run(command: Sequence[str], model: Path, lines: list[str], limits: Limits) -> Run:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        queries = Path(folder, "queries.q")
        queries.write_bytes("".join(f"{line}\n" for line in lines).encode("utf-8", "replace"))
        arguments = [*command, *_OPTIONS, str(model.absolute()), str(queries)]
        try:
            return run_within(limits, arguments, Path(folder))
        except OSError as error:
            raise VerifytaError(
                f"{command[0]} cannot be started ({error.strerror}).",
                "Check that it is the verifyta for this operating system.",
            ) from None


def _raise_failure(run: Run, output: Output, lines: list[str]) -> None:
    if output.unlicensed:
        raise VerifytaError(
            "verifyta has no valid licence.",
            "Activate one with `verifyta --key KEY`, or use the built-in engine.",
        )
    if output.outcomes or run.cut_short:
        return
    if output.errors:
        raise ModelError(f"verifyta reports: {_errors(output, lines)}", "Correct this in UPPAAL.")
    raise VerifytaError(
        f"verifyta ended with status {run.status} and checked nothing.",
        "Run it by hand on the model to see why.",
    )


def _errors(output: Output, lines: list[str]) -> str:
    shown = [_error(error, lines) for error in output.errors[:_ERRORS_SHOWN]]
    if more := len(output.errors) - len(shown):
        shown.append(f"(and {more} more)")
    return comment(" ".join(shown))


def _error(error: Complaint, lines: list[str]) -> str:
    if error.element:
        return f"{error.element}, line {error.line}: {error.text}"
    if 1 <= error.line <= len(lines):
        return f"query {lines[error.line - 1]}: {error.text}"
    return error.text


def _answer(formula: str, outcome: Outcome, run: Run, errors: str) -> Answer:
    if outcome.verdict is None:
        note = run.cut_short or f"verifyta ended with status {run.status} and no verdict. {errors}"
    elif outcome.verdict is Verdict.ABORTED:
        note = f"verifyta aborted the search. {errors}"
    elif _ASKS_FOR_A_VALUE.match(one_line(formula)):
        note = _VALUE_NOT_READ
    elif outcome.verdict in _DECIDED:
        return Answer(formula, _DECIDED[outcome.verdict], states=outcome.states)
    else:
        note = f"verifyta approximated, and says only that the formula {outcome.verdict.value}."
    return Answer(formula, None, states=outcome.states, note=note.strip())


def confirm_extreme(formula: str, claimed: Extreme, index: int = 0) -> tuple[tuple[str, bool], ...]:
    """Two yes/no queries, with the answers that they have if and only if the claim is right.

    `index` picks one of the query's expressions. All extremes are whole numbers, so one that is
    not attained is the only one possible once a state comes closer to it than 1.
    """
    query = _EXTREME.fullmatch(one_line(formula))
    if query is None:
        raise ValueError(f"{formula!r} is no sup or inf query")
    if claimed.value is None:
        raise ValueError("only a finite extreme can be confirmed")
    among = f"({query['among'].strip()}) && " if query["among"] else ""
    ask = f"E<> {among}({_split_list(query['expressions'])[index]})"
    beyond, inwards = (">", -1) if query["kind"] == "sup" else ("<", 1)
    bound = claimed.value
    if claimed.attained:
        return (f"{ask} {beyond} {bound}", False), (f"{ask} {beyond}= {bound}", True)
    return (f"{ask} {beyond}= {bound}", False), (f"{ask} {beyond} {bound + inwards}", True)


def _split_list(text: str) -> list[str]:
    """Split at the commas that stand outside all brackets."""
    items, depth = [""], 0
    for char in text:
        depth += (char in "([") - (char in ")]")
        if char == "," and depth == 0:
            items.append("")
        else:
            items[-1] += char
    return [item.strip() for item in items]
