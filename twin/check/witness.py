"""A trace of the automata, read back as the station's timed activities."""

from dataclasses import replace
from fractions import Fraction

from twin.automata.answers import Trace
from twin.check.templates.machines import IDLE
from twin.check.templates.options import Option
from twin.check.templates.planner import CYCLE_END, PLANNER
from twin.check.templates.station_model import StationModel
from twin.model.plans import Activity, Witness
from twin.model.units import Grid


def read_witness(model: StationModel, trace: Trace, grid: Grid) -> Witness:
    cycles: list[list[Activity[Fraction]]] = [[]]
    running: dict[str, tuple[int, Option]] = {}
    origin = Fraction(0)
    for step in trace.steps:
        mover, cycle, now = step.moves[0], cycles[-1], grid.time(step.time - origin)
        if mover.process == PLANNER and mover.edge in model.starts:
            option = model.starts[mover.edge]
            running[model.units[option.id]] = len(cycle), option
            cycle.append(Activity(option.job.on(option.unit), now, Fraction(0), now))
        elif mover.process == PLANNER and mover.source == CYCLE_END:
            origin = step.time
            cycles.append([])
        elif mover.process in running and mover.target == IDLE:
            position, option = running.pop(mover.process)
            cycle[position] = _ended(cycle[position], option, now)
    return tuple(tuple(cycle) for cycle in cycles)


def _ended(activity: Activity[Fraction], option: Option, end: Fraction) -> Activity[Fraction]:
    """One clock times changeover and operation together. Any split within their ranges fits."""
    _, longest = option.job.span()
    changeover = max(option.chain.shortest, end - activity.start - longest)
    return replace(activity, changeover=changeover, end=end)
