"""Compiling the kernels ahead of a search, so that it need not count against a time limit."""

from collections.abc import Callable

from numba.core import event

from twin.automata.answers import Limits
from twin.automata.checker import verify
from twin.automata.engine.kernels.explore import run
from twin.automata.network import Location, Network, Template

_TRIVIAL = Network("", (Template("P", (Location("l"),), "l"),), "system P;")


def compile_kernels(progress: Callable[[str], None]) -> float:
    """Returns the seconds spent compiling, which are none once the disk cache is filled."""
    seconds: list[float] = []
    if not run.signatures:
        with event.install_timer("numba:compile", seconds.append):
            verify(_TRIVIAL, ["E<> true"], Limits(progress=progress), traces=True)
    return sum(seconds)
