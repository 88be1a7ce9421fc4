"""Running verifyta within limits, of which it has none of its own."""

import os
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from twin.automata.answers import Limits

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Run:
    """`cut_short` says why the process was killed, if it was."""

    stdout: str
    stderr: str
    status: int
    cut_short: str | None


def run_within(limits: Limits, arguments: Sequence[str], folder: Path) -> Run:
    """Output goes to files in `folder`, where it outlasts a kill and cannot fill a pipe."""
    # With this variable set, verifyta would compile the model and answer nothing.
    environment = {key: value for key, value in os.environ.items() if key != "UPPAAL_COMPILE_ONLY"}
    streams = folder / "stdout.txt", folder / "stderr.txt"
    with streams[0].open("wb") as stdout, streams[1].open("wb") as stderr:
        process = subprocess.Popen(
            arguments, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, env=environment
        )
    try:
        cut_short = _watch(process, limits)
    finally:
        _kill(process)
    out, err = (path.read_text(encoding="utf-8", errors="replace") for path in streams)
    return Run(out, err, process.returncode, cut_short)


def _watch(process: subprocess.Popen[bytes], limits: Limits) -> str | None:
    while process.poll() is None:
        if limits.stop():
            return "The search was stopped."
        if time.monotonic() >= limits.deadline:
            return "The time limit was reached."
        if sum(map(_memory, _family(process))) > limits.memory:
            return "The memory limit was reached."
        time.sleep(_POLL_SECONDS)
    # Ctrl-C in a terminal reaches verifyta too, and may end it first.
    return "The search was stopped." if limits.stop() else None


def _family(process: subprocess.Popen[bytes]) -> list[psutil.Process]:
    """The command may be a script, whose child does the work."""
    with suppress(psutil.Error):
        parent = psutil.Process(process.pid)
        return [parent, *parent.children(recursive=True)]
    return []


def _memory(member: psutil.Process) -> int:
    with suppress(psutil.Error):
        return member.memory_info().rss
    return 0


def _kill(process: subprocess.Popen[bytes]) -> None:
    if process.poll() is None:
        for member in _family(process):
            with suppress(psutil.Error):
                member.kill()
        process.kill()
        process.wait()
