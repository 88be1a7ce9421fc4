"""Phase 2's time and memory on scenario files, and on a generated station of 30 tasks.

    python benchmarks/stations.py tests/cases/stations/large-*.yaml

Each station is checked in a fresh process, after a small one has loaded the kernels.
"""

import argparse
import random
import time
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context
from pathlib import Path

import psutil

from twin.check import check_station
from twin.model.budget import Budget
from twin.model.stations import Cell, Machine, Station
from twin.model.tasks import Operation, Task
from twin.model.times import Fixed
from twin.readers import read_scenario

MACHINES = tuple(Machine(f"m{number}") for number in range(5))


def generated(tasks, planner):
    """Three operations of fixed time a task, and on average one predecessor."""
    draw = random.Random(1)

    def task(number):
        route = tuple(
            Operation(machine.name, Fixed(Fraction(draw.randint(5, 60))))
            for machine in draw.sample(MACHINES, 3)
        )
        after = draw.sample(range(number), min(number, draw.randint(0, 2)))
        return Task(str(number), Fraction(0), (route,), tuple(map(str, after)))

    name = f"{tasks} tasks, {planner}"
    return Station(name, tuple(map(task, range(tasks))), MACHINES, Cell(planner=planner))


def measure(station):
    check_station(generated(2, "best"), "s", Budget())
    started = time.process_time()
    found = check_station(station, "s", Budget.of(60))
    seconds = time.process_time() - started
    return found, seconds, peak_memory() / 2**20


def peak_memory():
    if psutil.WINDOWS:
        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if psutil.MACOS else 1024)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    stations = [
        (f"{file.stem} {station.name}", station)
        for file in parser.parse_args().files
        for station in read_scenario(file).proposal
    ]
    stations += [(s.name, s) for s in (generated(30, "priority"), generated(30, "best"))]
    print(
        "| station | worst time | proven | states | CPU seconds | process MB |\n" + "|---" * 6 + "|"
    )
    for name, station in stations:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            found, seconds, megabytes = pool.submit(measure, station).result()
        figures = f"{found.states:,} | {seconds:.2f} | {megabytes:.0f}"
        print(f"| {name} | {found.worst_time} | {found.proven} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
