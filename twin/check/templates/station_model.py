"""The four kinds of automata, composed, and the questions put to them."""

from dataclasses import dataclass

from twin.automata.network import Network, Query
from twin.check.templates.machines import machine_template
from twin.check.templates.options import Option
from twin.check.templates.planner import CYCLE_END, PLANNER, STUCK, Planner
from twin.check.templates.processes import process_template, sequences
from twin.check.templates.stop_watch import ELAPSED, STOP_WATCH, TIME_OUT, stop_watch_template
from twin.check.templates.symbols import Symbols
from twin.check.workload import Workload
from twin.model.outcomes import Transformation
from twin.model.units import Unit

SIGNATURE = "Written by `twin check --export`."

BEST_TIME = Query(f"inf{{{PLANNER}.{CYCLE_END}}}: {ELAPSED}", "The shortest cycle, in ticks.")
GETS_STUCK = Query(f"E<> {PLANNER}.{STUCK}", "Can the station get stuck?")
_TIMES_OUT = Query(f"E<> {TIME_OUT}", "Can a cycle outlast the coarse time of phase 1?")
_NO_DEADLOCK = Query("A[] not deadlock", "Holds unless the station can get stuck.")


@dataclass(frozen=True)
class StationModel:
    """`starts` (by the planner's edge) and `units` (process names) are the key to its traces."""

    network: Network
    worst_time: Query
    starts: dict[int, Option]
    units: list[str]


def station_model(work: Workload, transformation: Transformation, unit: Unit) -> StationModel:
    station = work.station
    symbols = Symbols(work, sequences(station.tasks, transformation))
    processes = [process_template(symbols, path) for path in symbols.paths]
    machines = {pool: machine_template(symbols, pool) for pool in work.pools.values()}
    planner = Planner(symbols)
    stop_watch = stop_watch_template(work.grid.ticks(station.coarse_time))
    instances = [
        f"{symbols.unit_names[first + number]} = {machines[pool].name}({first + number}, {number});"
        for pool, first in symbols.first_unit.items()
        for number in range(pool.units)
    ]
    members = [*(process.name for process in processes), *symbols.unit_names, PLANNER, STOP_WATCH]
    heading = [
        SIGNATURE,
        f"Station {station.name}: {station.cell.execution} execution, "
        f"{station.cell.planner} planner, {transformation} transformation.",
        f"One tick is {work.grid.tick} {unit}.",
    ]
    # A plan's worst case is shown at its slow pace, even if the fast one takes as long.
    ends = f"{PLANNER}.{CYCLE_END}{' && slow' if symbols.paced else ''}"
    worst_time = Query(f"sup{{{ends}}}: {ELAPSED}", "The longest cycle, in ticks.")
    network = Network(
        symbols.declaration(heading),
        (*processes, *machines.values(), planner.template, stop_watch),
        "\n".join([*instances, f"system {', '.join(members)};", ""]),
        (_TIMES_OUT, worst_time, BEST_TIME, GETS_STUCK, _NO_DEADLOCK),
    )
    return StationModel(network, worst_time, planner.starts, symbols.unit_names)
