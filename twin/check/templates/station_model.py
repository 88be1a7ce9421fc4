"""The four kinds of automata, composed, and the questions put to them."""

from dataclasses import dataclass

from twin.automata.network import Network, Query
from twin.check.templates.machines import machine_template
from twin.check.templates.planner import CYCLE_END, PLANNER, STUCK, Planner
from twin.check.templates.processes import process_template, sequences
from twin.check.templates.stop_watch import ELAPSED, STOP_WATCH, TIME_OUT, stop_watch_template
from twin.check.templates.symbols import Symbols
from twin.check.workload import Workload
from twin.model.outcomes import Transformation
from twin.model.units import Unit

SIGNATURE = "Written by `twin check --export`."

GETS_STUCK = Query(f"E<> {PLANNER}.{STUCK}", "Can the station get stuck?")
_TIMES_OUT = Query(f"E<> {TIME_OUT}", "Can a cycle outlast the coarse time of phase 1?")
_NO_DEADLOCK = Query("A[] not deadlock", "Holds unless the station can get stuck.")


@dataclass(frozen=True)
class StationModel:
    """`questions` ask for each product's worst and best time. The planner's edges and the names
    of the `units` are the key to a trace."""

    network: Network
    questions: list[tuple[Query, Query]]
    planner: Planner
    units: list[str]


def station_model(work: Workload, transformation: Transformation, unit: Unit) -> StationModel:
    station = work.station
    symbols = Symbols(work, sequences(work, transformation))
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
    questions = [_questions(symbols, product) for product in range(len(work.products))]
    network = Network(
        symbols.declaration(heading),
        (*processes, *machines.values(), planner.template, stop_watch),
        "\n".join([*instances, f"system {', '.join(members)};", ""]),
        (_TIMES_OUT, *(query for pair in questions for query in pair), GETS_STUCK, _NO_DEADLOCK),
    )
    return StationModel(network, questions, planner, symbols.unit_names)


def _questions(symbols: Symbols, product: int) -> tuple[Query, Query]:
    ends, cycle = f"{PLANNER}.{CYCLE_END}", "cycle"
    if mix := symbols.work.station.mix:
        ends, cycle = f"{ends} && product == {product}", f"cycle of {mix.products[product]}"
    # A plan's worst case is shown at its slow pace, even if the fast one takes as long.
    slowly = f"{ends} && slow" if symbols.paced else ends
    return (
        Query(f"sup{{{slowly}}}: {ELAPSED}", f"The longest {cycle}, in ticks."),
        Query(f"inf{{{ends}}}: {ELAPSED}", f"The shortest {cycle}, in ticks."),
    )
