"""The line's speed beside Ciw's, and how its time and memory grow with the parts.

    pip install -e ".[benchmark]"
    python benchmarks/line_speed.py

Ten exponential stations with buffers of 2, on one core. Ours is the whole experiment, with its
pilot, warm-up and every statistic, and only the parts that it counts are credited to it.
"""

import argparse
import time
import tracemalloc
from fractions import Fraction

import ciw

from twin.model.scenario import Scenario, SimulationSettings
from twin.model.stations import Cell, Station
from twin.model.tasks import Task
from twin.model.times import Exponential
from twin.simulate import simulate_line

STATIONS, BUFFER, MEAN = 10, 2, 60
REPLICATIONS = 2


def ours(parts):
    """Parts per hour."""
    tasks = [Task.manual(f"t{at}", Exponential(Fraction(MEAN))) for at in range(STATIONS)]
    cell = Cell(planner="priority")
    stations = [Station(task.id, (task,), cell=cell, buffer_after=BUFFER) for task in tasks]
    settings = SimulationSettings(1, REPLICATIONS, parts // REPLICATIONS)
    scenario = Scenario("line", tuple(tasks), simulation=settings)
    return simulate_line(scenario, stations, [None] * STATIONS).throughput_per_hour.mean


def theirs(parts):
    """Parts come a little faster than the line takes them, so that few events go to refusals."""
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Deterministic(1.25 * MEAN)] + [None] * (STATIONS - 1),
        service_distributions=[ciw.dists.Exponential(1 / MEAN)] * STATIONS,
        number_of_servers=[1] * STATIONS,
        queue_capacities=[20] + [BUFFER] * (STATIONS - 1),
        routing=[[float(to == at + 1) for to in range(STATIONS)] for at in range(STATIONS)],
    )
    ciw.seed(1)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(parts)
    return 3600 * parts / simulation.current_time


def timed(run, parts):
    started = time.process_time()
    rate = run(parts)
    return time.process_time() - started, rate


def peak_memory(parts):
    tracemalloc.start()
    ours(parts)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--parts", type=int, default=20_000)
    parts = parser.parse_args().parts
    ours(100)  # Imports scipy.
    seconds = []
    for name, run, count in (
        ("Ciw", theirs, parts),
        ("twin", ours, parts),
        ("twin", ours, 10 * parts),
    ):
        taken, rate = timed(run, count)
        seconds.append(taken)
        print(
            f"{name:5}{count:9,} parts {taken:6.2f} s {STATIONS * count / taken:9,.0f} "
            f"station-parts/s, line output {rate:.1f} parts/h"
        )
    print(f"Against Ciw: {seconds[0] / seconds[1]:.1f} times as fast")
    few, many = peak_memory(parts), peak_memory(10 * parts)
    print(
        f"Ten times the parts: {seconds[2] / seconds[1]:.1f} times the time, "
        f"{many / few:.2f} times the peak memory ({few / 2**20:.1f} MB)"
    )


if __name__ == "__main__":
    main()
