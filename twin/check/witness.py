"""A trace of the automata, read back as the station's timed activities."""

from dataclasses import replace
from fractions import Fraction

from twin.automata.answers import Trace
from twin.check.templates.machines import IDLE
from twin.check.templates.options import Option
from twin.check.templates.planner import PLANNER
from twin.check.templates.station_model import StationModel
from twin.model.plans import Activity, Witness
from twin.model.units import Grid


def read_witness(model: StationModel, trace: Trace, grid: Grid) -> tuple[Witness, tuple[int, ...]]:
    """With the product of each cycle."""
    starts, launches = model.planner.starts, model.planner.launches
    cycles: list[list[Activity[Fraction]]] = []
    products = []
    running: dict[str, tuple[int, Option]] = {}
    origin = Fraction(0)
    for step in trace.steps:
        mover, now = step.moves[0], grid.time(step.time - origin)
        if mover.process == PLANNER and mover.edge in starts:
            option = starts[mover.edge]
            running[model.units[option.id]] = len(cycles[-1]), option
            cycles[-1].append(Activity(option.job.on(option.unit), now, Fraction(0), now))
        elif mover.process == PLANNER and mover.edge in launches:
            products.append(launches[mover.edge])
            origin = step.time
            cycles.append([])
        elif mover.process in running and mover.target == IDLE:
            position, option = running.pop(mover.process)
            cycles[-1][position] = _ended(cycles[-1][position], option, now)
    return tuple(tuple(cycle) for cycle in cycles), tuple(products)


def _ended(activity: Activity[Fraction], option: Option, end: Fraction) -> Activity[Fraction]:
    """One clock times changeover and operation together. Any split within their ranges fits."""
    _, longest = option.job.span()
    changeover = max(option.chain.shortest, end - activity.start - longest)
    return replace(activity, changeover=changeover, end=end)
