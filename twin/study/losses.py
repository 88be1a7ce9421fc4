"""Output that the simulated line loses against phase 2's cycle time."""

from collections.abc import Iterator

from twin.model.flow import LineFlow
from twin.model.outcomes import CheckedLine
from twin.model.results import Discrepancy
from twin.model.units import Unit, format_time

_ROUNDING = 1e-9


def loss_discrepancies(line: CheckedLine, flow: LineFlow, unit: Unit) -> Iterator[Discrepancy]:
    checked = float(line.cycle_time or 0)
    if flow.cycle_time.low <= checked * (1 + _ROUNDING):
        return
    size = flow.cycle_time.mean - checked
    failing = [station.name for station in line.stations if station.failures]
    cause = f"failures at {', '.join(failing)}" if failing else "varying times"
    yield Discrepancy(
        "loss",
        None,
        f"The line finishes a part every {format_time(flow.cycle_time.mean, unit, 4)}, "
        f"{format_time(size, unit, 3)} slower than its checked cycle time, because {cause} "
        "block and starve the other stations.",
        size,
        "Add buffer places beside the busiest station, or shorten the stops.",
    )
