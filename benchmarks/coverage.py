"""How often the 95 % interval of the output covers the exact value.

    python benchmarks/coverage.py tests/cases/flow

The folder holds scenarios, and their exact `throughput_per_hour` in expected.csv. Each runs on
seeds of its own, so that the trials are independent.
"""

import argparse
import csv
from dataclasses import replace
from itertools import count, islice
from pathlib import Path

from twin.model.budget import Budget
from twin.readers import read_scenario
from twin.simulate.statistics.intervals import proportion
from twin.study.phases import simulate


def covered(scenario, exact, seed, parts):
    settings = replace(scenario.simulation, seed=seed, parts=parts)
    rate = simulate(replace(scenario, simulation=settings), Budget()).simulation.throughput_per_hour
    return rate.low <= exact <= rate.high


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=40, help="for each scenario")
    parser.add_argument("--parts", type=int, default=500, help="short runs show any bias most")
    options = parser.parse_args()
    with (options.folder / "expected.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    seeds, total = count(1), 0
    for row in rows:
        scenario = read_scenario(options.folder / row["file"])
        exact = float(row["throughput_per_hour"])
        own = islice(seeds, options.seeds)
        hits = sum(covered(scenario, exact, seed, options.parts) for seed in own)
        total += hits
        print(f"{row['file']:32}{hits:4} of {options.seeds}", flush=True)
    trials = len(rows) * options.seeds
    share = proportion(total, trials)
    print(f"{total} of {trials}: {share.mean:.1%} ({share.low:.1%} to {share.high:.1%})")


if __name__ == "__main__":
    main()
