"""How often calibration names the right stations, and reproduces a log's output.

    python -m benchmarks.calibration

The logs come from the recursion in tests/calibration/plant.py, and not from the twin's simulator.
"""

import argparse
from itertools import count, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from tests.calibration import plant
from twin.model.budget import Budget
from twin.model.logs import LogOptions
from twin.readers import build_scenario, load_document
from twin.readers.logs import read_log
from twin.readers.logs.calibrated import CalibratedCopy
from twin.study.calibration.comparison import Comparison
from twin.study.calibration.fitting import Fitter
from twin.study.calibration.modelled import ModelledLine
from twin.study.checking import Checker

SLOW, THRESHOLD = 1.15, 0.05


class Case(NamedTuple):
    law: str
    parts: int
    events: bool = False
    buffer: int = 1
    failures: tuple[int, int] | None = None


CASES = {
    "ranges": Case("range", 100),
    "ranges, entry and exit": Case("range", 300, events=True),
    "lognormal": Case("lognormal", 200),
    "exponential, short": Case("exponential", 200),
    "exponential, long": Case("exponential", 2000),
    "failures": Case("lognormal", 1000, failures=(3600, 180)),
    "entry and exit": Case("lognormal", 500, events=True),
    "entry and exit, no buffers": Case("lognormal", 500, events=True, buffer=0),
    "entry and exit, exponential": Case("exponential", 2000, events=True),
}


class Trials:
    """The model is simulated once, and held against many logs."""

    def __init__(self, case, folder, settings=""):
        self.case, self.log = case, folder / "log.csv"
        file = folder / "line.yaml"
        text = plant.scenario(case.law, case.buffer, case.failures, settings)
        file.write_text(text, encoding="utf-8")
        document = load_document(file)
        self.model = ModelledLine(build_scenario(document), Checker("s"), Budget())
        self.copy = CalibratedCopy(document, self.model.scenario)

    def compare(self, seed, slow=None):
        case, factors = self.case, {} if slow is None else {slow: SLOW}
        times = plant.work_times(case.law, case.parts, seed, factors, case.failures)
        write = plant.event_log if case.events else plant.processing_log
        self.log.write_text(write(plant.flow(times, case.buffer)), encoding="utf-8")
        names = [station.name for station in self.model.stations]
        return Comparison(read_log(self.log, names, "s", LogOptions()), self.model, THRESHOLD)

    def reproduces(self, comparison):
        return comparison.reproduced_by(Fitter(comparison, self._build).fit().model)

    def _build(self, changes):
        scenario = build_scenario(self.copy.document(changes))
        return ModelledLine(scenario, Checker("s"), Budget())


def named(comparison):
    return [position for position, station in enumerate(comparison.stations) if station.differs]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--fits", type=int, default=10, help="slow logs to calibrate in full")
    options, seeds = parser.parse_args(), count(1)
    print(f"{'':30}parts  none named  slow one alone  another named  output reproduced")
    for name, case in CASES.items():
        with TemporaryDirectory() as folder:
            trials = Trials(case, Path(folder))
            quiet = sum(not named(trials.compare(seed)) for seed in islice(seeds, options.seeds))
            alone = wrong = reproduced = 0
            for number, seed in enumerate(islice(seeds, options.seeds)):
                slow = number % len(plant.MEANS)
                comparison = trials.compare(seed, slow)
                alone += named(comparison) == [slow]
                wrong += bool(set(named(comparison)) - {slow})
                reproduced += number < options.fits and trials.reproduces(comparison)
        fits = f"{reproduced} of {min(options.fits, options.seeds)}"
        print(f"{name:30}{case.parts:5}{quiet:12}{alone:16}{wrong:15}{fits:>19}", flush=True)


if __name__ == "__main__":
    main()
