"""How the time to read a line grows with its tasks: python benchmarks/reading.py"""

import csv
import random
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from twin.readers import load_document, read_scenario, to_xlsx, to_yaml

SIZES = 1_000, 10_000
WARM_UP = 10
REPEATS = 3


def rows(count: int) -> list[list[str | float]]:
    chance = random.Random(1)
    table: list[list[str | float]] = [["Op no", "Description", "Time (s)", "Predecessors"]]
    for number in range(1, count + 1):
        earlier = range(max(1, number - 20), number)
        after = ", ".join(map(str, chance.sample(earlier, min(2, len(earlier)))))
        table.append([number, f"Fit part {number}", chance.randint(10, 900) / 10, after])
    return table


def write_files(count: int, folder: Path) -> dict[str, Path]:
    table = rows(count)
    names = {"CSV": "a.csv", "CSV, no header": "b.csv", "xlsx": "a.xlsx", "YAML": "a.yaml"}
    paths = {kind: folder / f"{count}{name}" for kind, name in names.items()}
    for kind, first in (("CSV", 0), ("CSV, no header", 1)):
        with paths[kind].open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(table[first:])
    paths["xlsx"].write_bytes(to_xlsx({"Tasks": table}))
    paths["YAML"].write_text(to_yaml(load_document(paths["CSV"])), encoding="utf-8")
    return paths


def cpu_seconds(path: Path, count: int, small: Path) -> float:
    """Each reading gets a new process, as a command does, so that no cache knows the file."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(read_timed, path, count, small).result()


def read_timed(path: Path, count: int, small: Path) -> float:
    read_scenario(small)  # Loads the libraries and the vocabulary.
    start = time.process_time()
    scenario = read_scenario(path)
    spent = time.process_time() - start
    assert sum(len(task.after) for task in scenario.tasks) == 2 * count - 3
    return spent


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = {count: write_files(count, Path(folder)) for count in (WARM_UP, *SIZES)}
        print(f"| file | {SIZES[0]:,} tasks | {SIZES[1]:,} tasks | ratio |\n|---|---|---|---|")
        for kind in files[SIZES[0]]:
            first = files[WARM_UP][kind]
            runs = [[cpu_seconds(files[n][kind], n, first) for n in SIZES] for _ in range(REPEATS)]
            small, large = map(min, zip(*runs, strict=True))
            print(f"| {kind} | {small:.2f} s | {large:.2f} s | {large / small:.1f} |")


if __name__ == "__main__":
    main()
