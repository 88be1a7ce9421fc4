"""What a reader should know before trusting the intervals."""

from collections.abc import Iterator, Sequence

from twin.model.budget import Budget
from twin.model.flow import LineFlow, StationFlow
from twin.simulate.preparation import LineSetup
from twin.simulate.statistics.sizes import BATCHES
from twin.simulate.statistics.warm_up import WarmUp

_ENOUGH_FAILURES, _ENOUGH_ALIKE = 30, 300


def rare_failures(setup: LineSetup, flows: Sequence[StationFlow]) -> tuple[str, ...]:
    """The stations that failed too seldom for the line's interval to be trusted. On a long line,
    many stops that are at least as long elsewhere make up for that."""
    failing = [
        (flow, float(station.failures.mttr.mean))
        for station, flow in zip(setup.stations, flows, strict=True)
        if station.failures and station.tasks
    ]
    return tuple(
        flow.name
        for flow, repair in failing
        if flow.failures < _ENOUGH_FAILURES
        and sum(other.failures for other, length in failing if length >= repair) < _ENOUGH_ALIKE
    )


def cause_of_stop(budget: Budget) -> str:
    return "The run was interrupted" if budget.interrupted.is_set() else "The time limit came"


def on_the_run(setup: LineSetup, flow: LineFlow, wanted: int, budget: Budget) -> Iterator[str]:
    if flow.replications < wanted:
        yield f"{cause_of_stop(budget)} after {flow.replications} of {wanted} replications."
    if setup.deterministic:
        yield "Nothing in the line's output is left to chance, so one replication is enough."
    elif flow.replications == 1:
        yield (
            f"The intervals come from {min(BATCHES, flow.parts)} consecutive batches of a single "
            "replication. They are too narrow if one batch affects the next; more replications "
            "avoid that."
        )


def on_precision(flow: LineFlow, precision: float | None) -> Iterator[str]:
    reached = flow.cycle_time.high / flow.cycle_time.mean - 1
    if precision is not None and reached > precision:
        yield (
            f"The output is known to within {100 * reached:.2g} %, not the {100 * precision:.2g} % "
            f"that was asked for, after {flow.replications} replications. Simulate more parts."
        )


def on_the_line(setup: LineSetup, flow: LineFlow, warm_up: WarmUp) -> Iterator[str]:
    if setup.pace is not None and any(station.buffer_after for station in setup.stations[:-1]):
        yield "A paced line moves all of its parts together, so its buffers stay empty."
    if setup.shift is not None and flow.shift is None:
        yield "A replication is too short to count the output per shift. Simulate more parts."
    if warm_up.cut_short:
        yield "The time limit cut short the search for the warm-up. Allow more time."
    elif not warm_up.settled:
        yield (
            f"The line may not have settled within the warm-up of {flow.warm_up_parts} parts, "
            "as when large buffers fill slowly. Simulate more parts."
        )
    if rare := [f"{s.name} ({s.failures})" for s in flow.stations if s.name in flow.rare_failures]:
        more = f" and {len(rare) - 5} more" if len(rare) > 5 else ""
        yield (
            "Too few failures occurred for the intervals to be trusted: "
            f"{', '.join(rare[:5])}{more}. Simulate more parts."
        )
