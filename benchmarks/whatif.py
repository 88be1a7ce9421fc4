"""A sweep of 100 variants on one core, on two, and repeated.

    python benchmarks/whatif.py

The line has ten stations with varying times and failures. Each run is the whole command, from
start-up to the written report. CPU time includes the workers, where the system reports it.
The control shows how much a second core can give on this machine at all.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

STATIONS = 10
SWEEP = ["--set", "line.buffer=0..9", "--scale", "t5=0.82..1:0.02"]


def scenario(parts):
    times = [{"distribution": "lognormal", "mean": 55 + at % 6, "sd": 15} for at in range(STATIONS)]
    return {
        "format": 1,
        "tasks": [{"id": f"t{at}", "time": time} for at, time in enumerate(times)],
        "stations": [{"tasks": [f"t{at}"]} for at in range(STATIONS)],
        "line": {"failures": {"mtbf": "2 h", "mttr": "5 min"}},
        "simulation": {"parts": parts} if parts else {},
    }


def sweep(file, out, jobs):
    """The wall time, the CPU time, and the variants."""
    command = [sys.executable, "-m", "twin", "whatif", file, *SWEEP, "--json"]
    start, before = time.perf_counter(), os.times()
    done = subprocess.run(
        [*command, "--out", out, "--jobs", str(jobs)], capture_output=True, check=True
    )
    wall, after = time.perf_counter() - start, os.times()
    cpu = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    return wall, cpu, json.loads(done.stdout)["variants"]


def side_by_side(file, folder):
    """The mean wall time of two one-core sweeps that share nothing but the machine."""
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(lambda name: sweep(file, folder / name, 1), ["left", "right"])
        return sum(wall for wall, _, _ in runs) / 2


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--parts", type=int, help="per replication; by default twin's own choice")
    parser.add_argument("--control", action="store_true", help="add two separate sweeps at once")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        file = folder / "line.json"
        file.write_text(json.dumps(scenario(options.parts)), encoding="utf-8")
        # The first check after an install compiles its kernels.
        subprocess.run(
            [sys.executable, "-m", "twin", "check", file], capture_output=True, check=True
        )
        runs = {
            "one core": sweep(file, folder / "one", 1),
            "two cores": sweep(file, folder / "two", 2),
            "repeat": sweep(file, folder / "two", 2),
        }
        apart = side_by_side(file, folder) if options.control else None
    for title, (wall, cpu, variants) in runs.items():
        print(f"{title:10} {len(variants)} variants, {wall:6.1f} s, {cpu:6.1f} s of CPU")
    one, two, repeat = runs.values()
    print(f"two cores are {one[0] / two[0]:.2f} times as fast as one")
    if apart:
        print(f"two separate sweeps at once, {apart:.1f} s: {2 * one[0] / apart:.2f} times as fast")
    print(f"a repeat takes {repeat[0] / two[0]:.3f} of the time on two")
    same = one[2] == two[2] == repeat[2]
    print("the results are", "the same" if same else "DIFFERENT")
    sys.exit(not same)


if __name__ == "__main__":
    main()
