"""Balances the public line-balancing sets, beside an exact solver if one is given.

    python benchmarks/salbp.py scholl otto100 --peer "bbr -b 1"

Instance by instance, both run on one core, and both times and limits are processor time.
Ours is timed warm, inside this process, from reading the file to the verified line, without
tightening. The peer is timed as a whole command, less what it takes for a line of 11 tasks.
It gets `-t SECONDS FILE` as its last arguments, prints `UB: STATIONS verified_optimality 0|1`
as BB&R does, and sits out the set `cycles`.
"""

import argparse
import csv
import os
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import psutil
from fischer import clock

from twin.balance import balance_line
from twin.balance.search.first_use import load_kernels
from twin.model.budget import Budget, _Clock
from twin.model.scenario import Target
from twin.readers import read_scenario

DATA = Path(__file__).resolve().parents[2] / "shared" / "public" / "salbp"
PEER_ANSWER = re.compile(r"UB: (\d+) verified_optimality (\d)")
TRIVIAL = {"file": "salbp1/P11_10_JACKSON.alb"}  # BB&R clears its tables only where it must search
START_UPS = 25

Row = dict[str, str]


@dataclass(frozen=True)
class InstanceSet:
    table: str
    seconds: int
    tasks: int | None = None

    def rows(self) -> list[Row]:
        with (DATA / self.table).open(encoding="utf-8", newline="") as file:
            return [row for row in csv.DictReader(file) if self.tasks in (None, int(row["n"]))]


SETS = {
    "scholl": InstanceSet("salbp1.csv", 60),
    "otto100": InstanceSet("otto.csv", 10, tasks=100),
    "otto1000": InstanceSet("otto.csv", 30, tasks=1000),
    "cycles": InstanceSet("salbp2.csv", 10),
}


@dataclass(frozen=True)
class Run:
    """The value is the number of stations, or the cycle time where the stations are given."""

    value: int
    bound: int
    seconds: float

    def __str__(self) -> str:
        return f"{self.value}{'' if self.value == self.bound else '?'} in {self.seconds:.2f} s"


class ProcessorClock(_Clock):
    def now(self) -> float:
        return time.process_time() - self.uncounted


def run_own(row: Row, seconds: int) -> Run:
    start = time.process_time()
    scenario = read_scenario(DATA / row["file"])
    if "stations" in row:
        scenario = replace(scenario, target=Target(stations=int(row["stations"])))
    balance = balance_line(
        scenario, Budget(start + seconds, _clock=ProcessorClock()), tighten=False
    )
    taken = time.process_time() - start
    if "stations" in row:
        return Run(int(balance.cycle_time), int(balance.cycle_time_bound), taken)
    return Run(len(balance.assignment), balance.station_bound, taken)


def run_peer(command: str, row: Row, seconds: int) -> Run:
    words = [*shlex.split(command, posix=os.name != "nt"), "-t", str(seconds)]
    with tempfile.TemporaryDirectory() as folder:
        # BB&R takes a line of one digit for an empty one.
        padded = Path(folder, "line.alb")
        padded.write_bytes(re.sub(rb"(?m)^(\d)$", rb"0\1", (DATA / row["file"]).read_bytes()))
        start = clock()
        done = subprocess.run([*words, padded], capture_output=True, encoding="utf-8")
        taken = clock() - start
    if not (answer := PEER_ANSWER.search(done.stdout)):
        raise SystemExit(f"The peer gave no answer for {row['file']}:\n{done.stderr}")
    stations, proven = map(int, answer.groups())
    return Run(stations, stations if proven else 0, taken)


def start_up_seconds(command: str) -> float:
    return statistics.mean(run_peer(command, TRIVIAL, 1).seconds for _ in range(START_UPS))


def contradicts(run: Run, row: Row) -> bool:
    return disagree(run, Run(int(row["upper"]), int(row["lower"]), 0))


def disagree(first: Run, second: Run) -> bool:
    return first.value < second.bound or second.value < first.bound


def summary(runs: Sequence[Run], rows: Sequence[Row]) -> str:
    pairs = list(zip(runs, rows, strict=True))
    return (
        f"{sum(run.value == run.bound for run in runs)} of {len(runs)} proven, "
        f"{sum(run.value <= int(row['upper']) for run, row in pairs)} at or below the published "
        f"best ({sum(run.value < int(row['upper']) for run, row in pairs)} below), "
        f"{sum(contradicts(run, row) for run, row in pairs)} against a published bound, "
        f"sum {sum(run.value for run in runs)}, {sum(run.seconds for run in runs):.1f} s in all, "
        f"at most {max(run.seconds for run in runs):.2f} s"
    )


def peak_megabytes() -> int:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset >> 20
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak >> (20 if sys.platform == "darwin" else 10)


def run_set(name: str, peer: str | None, verbose: bool) -> bool:
    """False if one of our answers contradicts a published bound, or the peer."""
    rows, seconds = SETS[name].rows(), SETS[name].seconds
    peer = None if "stations" in rows[0] else peer
    start_up = start_up_seconds(peer) if peer else 0
    own, theirs = [], []
    for row in rows:
        own.append(run_own(row, seconds))
        if peer:
            run = run_peer(peer, row, seconds)
            theirs.append(replace(run, seconds=max(0, run.seconds - start_up)))
        if verbose:
            print(row.get("instance", row["file"]), own[-1], *theirs[-1:], sep=" | ", flush=True)
    print(f"{name}: {summary(own, rows)}, peak memory so far {peak_megabytes()} MB")
    if theirs:
        ratio = sum(run.seconds for run in own) / sum(run.seconds for run in theirs)
        print(f"{name}, peer: {summary(theirs, rows)}")
        print(f"{name}: ratio of times {ratio:.2f}, without the peer's {start_up:.3f} s to start")
    return not any(map(contradicts, own, rows)) and not any(map(disagree, own, theirs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sets", nargs="*", help=f"any of {', '.join(SETS)}; all by default")
    parser.add_argument("--peer", help="BB&R's command, such as 'bbr -b 1'")
    parser.add_argument("--verbose", action="store_true", help="a line for each instance")
    options = parser.parse_args()
    if unknown := set(options.sets) - set(SETS):
        parser.error(f"unknown set: {', '.join(sorted(unknown))}")
    load_kernels(Budget(progress=print))
    sound = [run_set(name, options.peer, options.verbose) for name in options.sets or SETS]
    raise SystemExit(0 if all(sound) else "An answer contradicts a published bound, or the peer.")


if __name__ == "__main__":
    main()
