"""What rebalancing on checked times wins over the paper's loop, on generated lines.

python benchmarks/rebalancing.py --tasks 40 --stations 8 --seconds 42
"""

import argparse
import random
import time
from fractions import Fraction

from twin.model.budget import Budget
from twin.model.scenario import Scenario, Target
from twin.model.stations import Cell, Machine, Station
from twin.model.tasks import Operation, Task
from twin.model.times import Range
from twin.study.best_line import find_best_line
from twin.study.checking import Checker

MACHINES = tuple(Machine(name) for name in ("robot", "press", "mill"))


def generated(tasks, stations, planner, seed):
    """One to three operations a task, each within ±10 %, and up to two near predecessors."""
    draw = random.Random(seed)

    def operation():
        mean = draw.randint(3, 20)
        time = Range(Fraction(9 * mean, 10), Fraction(11 * mean, 10))
        return Operation(draw.choice(MACHINES).name, time)

    def task(number):
        route = tuple(operation() for _ in range(draw.randint(1, 3)))
        near = range(max(0, number - 10), number)
        after = draw.sample(near, min(len(near), draw.randint(0, 2)))
        mean = sum(operation.time.mean for operation in route)
        return Task(str(number), mean, (route,), tuple(map(str, after)))

    return Scenario(
        "generated",
        tuple(map(task, range(tasks))),
        target=Target(stations=stations),
        default_station=Station("", machines=MACHINES, cell=Cell(planner=planner)),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=40)
    parser.add_argument("--stations", type=int, default=8)
    parser.add_argument("--seconds", type=float, default=42, help="70 %% of a run's 60 s")
    parser.add_argument("--planners", nargs="+", default=["priority", "any", "best"])
    parser.add_argument("--methods", nargs="+", default=["paper", "rebalance"])
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print("| planner | method | phase 1, checked | result | bound | seconds |\n" + "|---" * 6 + "|")
    for planner in options.planners:
        scenario = generated(options.tasks, options.stations, planner, options.seed)
        for method in options.methods:
            started = time.monotonic()
            best = find_best_line(scenario, Checker("s"), method, Budget.of(options.seconds))
            figures = (
                best.stages[0].cycle_time,
                best.stages[-1].cycle_time,
                float(best.found.cycle_time_bound),
                round(time.monotonic() - started),
            )
            print(f"| {planner} | {method} | {' | '.join(map(str, figures))} |", flush=True)


if __name__ == "__main__":
    main()
