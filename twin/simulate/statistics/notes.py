"""What a reader should know before trusting the intervals."""

from collections.abc import Iterator

from twin.model.budget import Budget
from twin.model.flow import ENOUGH_FAILURES, LineFlow
from twin.simulate.preparation import LineSetup
from twin.simulate.statistics.replications import BATCHES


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


def on_the_line(setup: LineSetup, flow: LineFlow, settled: bool) -> Iterator[str]:
    if setup.pace is not None and any(station.buffer_after for station in setup.stations[:-1]):
        yield "A paced line moves all of its parts together, so its buffers stay empty."
    if setup.shift is not None and flow.shift is None:
        yield "A replication is too short to count the output per shift. Simulate more parts."
    if not settled:
        yield (
            f"The line may not have settled within the warm-up of {flow.warm_up_parts} parts, "
            "as when large buffers fill slowly. Simulate more parts."
        )
    rare = [
        f"{each.name} ({each.failures})"
        for station, each in zip(setup.stations, flow.stations, strict=True)
        if station.failures and station.tasks and each.failures < ENOUGH_FAILURES
    ]
    if rare:
        more = f" and {len(rare) - 5} more" if len(rare) > 5 else ""
        yield (
            "Too few failures occurred for the intervals to be trusted: "
            f"{', '.join(rare[:5])}{more}. Simulate more parts."
        )
