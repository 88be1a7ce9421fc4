"""Times the proof of mutual exclusion in Fischer's protocol, beside TChecker if it is given.

    python benchmarks/fischer.py 8 9 --peer "tck-reach -a covreach"

Both explore the whole state space on one core. The checker is timed warm, inside this process;
the peer is timed as a command, and gets `-l cs1,cs2 FILE` as its last arguments.
"""

import argparse
import os
import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from twin.automata.checker import verify
from twin.automata.network import Edge, Location, Network, Template

DELAY = 10
# The source, the target, the guard and the updates of each edge.
EDGES = [
    ("idle", "req", "id == 0", ["{x} = 0"]),
    ("req", "wait", f"{{x}} <= {DELAY}", ["{x} = 0", "id = {pid}"]),
    ("wait", "req", "id == 0", ["{x} = 0"]),
    ("wait", "cs", f"{{x}} > {DELAY} && id == {{pid}}", []),
    ("cs", "idle", "", ["id = 0"]),
]


def network(processes: int) -> Network:
    locations = [Location(name, name) for name in ("idle", "wait", "cs")]
    locations.append(Location("req", "req", f"x <= {DELAY}"))
    names = {"x": "x", "pid": "pid"}
    edges = tuple(
        Edge(source, target, guard=guard.format(**names), update=",".join(updates).format(**names))
        for source, target, guard, updates in EDGES
    )
    parameter = f"const int[1,{processes}] pid"
    template = Template("P", tuple(locations), "idle", edges, parameter, "clock x;")
    return Network(f"int[0,{processes}] id;", (template,), "system P;")


def tchecker_text(processes: int) -> str:
    lines = ["system:fischer", "event:step", f"int:1:0:{processes}:0:id"]
    for pid in range(1, processes + 1):
        lines += [
            f"process:P{pid}",
            f"clock:1:x{pid}",
            f"location:P{pid}:idle{{initial:}}",
            f"location:P{pid}:req{{invariant:x{pid}<={DELAY}}}",
            f"location:P{pid}:wait",
            f"location:P{pid}:cs{{labels:cs{pid}}}",
        ]
        for source, target, guard, updates in EDGES:
            labels = {"provided": guard, "do": ";".join(updates)}
            text = " : ".join(f"{key}:{value}" for key, value in labels.items() if value)
            lines.append(
                f"edge:P{pid}:{source}:{target}:step{{{text.format(x=f'x{pid}', pid=pid)}}}"
            )
    return "\n".join(lines) + "\n"


def run_checker(processes: int) -> None:
    (answer,) = verify(network(processes), ["E<> P(1).cs && P(2).cs"])
    if answer.satisfied is not False:
        raise SystemExit(f"The checker did not prove mutual exclusion: {answer}")


def run_peer(command: str, processes: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "fischer.tck")
        model.write_text(tchecker_text(processes), encoding="utf-8")
        words = [*shlex.split(command, posix=os.name != "nt"), "-l", "cs1,cs2", str(model)]
        output = subprocess.run(words, capture_output=True, encoding="utf-8", check=False)
    if "REACHABLE false" not in output.stdout:
        raise SystemExit(f"The peer did not prove mutual exclusion:\n{output.stderr}")


def clock() -> float:
    """Processor time, the children's included. Windows does not report theirs."""
    return time.perf_counter() if os.name == "nt" else sum(os.times()[:4])


def fastest(job: Callable[[], None], repeats: int) -> float:
    seconds = []
    for _ in range(repeats):
        start = clock()
        job()
        seconds.append(clock() - start)
    return min(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("processes", type=int, nargs="*", default=[8, 9])
    parser.add_argument("--peer", help="TChecker's command, such as 'tck-reach -a covreach'")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest run counts")
    options = parser.parse_args()
    run_checker(2)
    for processes in options.processes:
        own = fastest(partial(run_checker, processes), options.repeats)
        line = f"{processes} processes: {own:.2f} s"
        if options.peer:
            peer = fastest(partial(run_peer, options.peer, processes), options.repeats)
            line += f", peer {peer:.2f} s"
            line += f", ratio {own / peer:.2f}" if peer else ""
        print(line)


if __name__ == "__main__":
    main()
