"""Leaves out steps that only announce something, where no query listens.

A monitor often signals an event by a detour through a committed location. The guard of such a
detour would make the search tell apart clock values that matter to nothing else.
"""

from collections.abc import Iterable, Iterator

from twin.automata.language.formulas import Condition
from twin.automata.language.processes import Process, Transition
from twin.automata.language.system import System
from twin.automata.language.terms import Node, Op, Term


def without_detours(system: System, observed: Iterable[Term]) -> System:
    """The `observed` terms take the same values at the same clock values. Deadlocks may differ."""
    read = {address for term in observed for address in _addresses_read(term)}
    processes = tuple(
        process if cell in read else _straightened(process)
        for cell, process in enumerate(system.processes, start=len(system.memory.cells))
    )
    return system._replace(processes=processes)


def terms_of(condition: Condition) -> Iterator[Term]:
    yield condition.test
    for bound in condition.bounds:
        yield from (bound.left, bound.right, bound.limit, bound.when)


def _addresses_read(term: Term) -> Iterator[Term]:
    waiting = [term]
    while waiting:
        if isinstance(node := waiting.pop(), Node):
            waiting += node.args
            if node.op == Op.LOAD and isinstance(node.args[0], int):
                yield node.args[0]


def _straightened(process: Process) -> Process:
    """A detour starts only while no process is committed, so the way back has to come next."""
    leaving: list[list[Transition]] = [[] for _ in process.sites]
    for transition in process.transitions:
        leaving[transition.source].append(transition)

    def is_detour(out: Transition) -> bool:
        return (
            _is_silent(out)
            and process.sites[out.source].kind != "committed"
            and process.sites[out.target].kind == "committed"
            and all(_is_silent(back) and back.target == out.source for back in leaving[out.target])
        )

    return process._replace(transitions=tuple(t for t in process.transitions if not is_detour(t)))


def _is_silent(transition: Transition) -> bool:
    """It changes nothing, and its guard cannot hold a fault that would go unreported."""
    constant = all(isinstance(term, int) for term in terms_of(transition.guard))
    return constant and transition.channel is None and not transition.update
