"""Progress on standard error, the result on standard output, and the exit status."""

import io
import json
import os
import shutil
import sys
import time
from collections.abc import Callable
from typing import Any, NoReturn, Protocol

import typer

import twin

BAD_INPUT = 2
UNDECIDED = 3

_FIRST_AFTER = 1.0
_TERMINAL_EVERY = 0.1
_LOG_EVERY = 3.0


class ProgressLine:
    """One line that is rewritten in a terminal, and a line now and then in a log."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._due = time.monotonic() + (0 if self._live else _FIRST_AFTER)
        self._shown = 0

    def __call__(self, message: str) -> None:
        # Compiling blocks for a while after its announcement, which must not be skipped.
        if time.monotonic() < self._due and not message.startswith("Compiling"):
            return
        self._due = time.monotonic() + (_TERMINAL_EVERY if self._live else _LOG_EVERY)
        text = _plain(message)
        if self._live:
            text = text[: shutil.get_terminal_size().columns - 1]
            print(f"\r{text:<{self._shown}}", end="", file=sys.stderr, flush=True)
            self._shown = len(text)
        else:
            print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._shown:
            print(f"\r{' ' * self._shown}\r", end="", file=sys.stderr, flush=True)
            self._shown = 0


class Outcome(Protocol):
    """What every public function returns."""

    @property
    def exit_status(self) -> int: ...

    def to_dict(self) -> dict[str, Any]: ...

    def summary(self, *, width: int = ..., color: bool = ...) -> str: ...


def execute(
    function: Callable[..., Outcome], *arguments: Any, as_json: bool, **options: Any
) -> NoReturn:
    _never_fail_to_encode()
    progress = ProgressLine()
    try:
        result = function(*arguments, progress=progress, **options)
        text = json.dumps(result.to_dict(), allow_nan=False) if as_json else _summary(result)
    except twin.TwinError as error:
        _fail(progress, f"Error: {error}", BAD_INPUT)
    except KeyboardInterrupt:
        _fail(progress, "Interrupted before there was a result.", UNDECIDED)
    progress.clear()
    print(text)
    raise typer.Exit(result.exit_status)


def _summary(result: Outcome) -> str:
    color = sys.stdout.isatty() and "NO_COLOR" not in os.environ
    return result.summary(width=min(shutil.get_terminal_size((100, 24)).columns, 120), color=color)


def _fail(progress: ProgressLine, message: str, status: int) -> NoReturn:
    progress.clear()
    print(_plain(message), file=sys.stderr)
    raise typer.Exit(status)


def _plain(text: str) -> str:
    """A user's text must not steer the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)


def _never_fail_to_encode() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
