"""The arguments that the public functions share, checked and turned into the model's types."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Literal

from twin.model.budget import Budget
from twin.model.errors import InputError
from twin.model.scenario import Scenario, Target

File = str | os.PathLike[str]
Progress = Callable[[str], None]
Engine = Literal["builtin", "uppaal"]

TIME_LIMIT = 60.0


def budget(time_limit: float, jobs: int | None, progress: Progress | None) -> Budget:
    if math.isnan(time_limit) or time_limit <= 0:
        raise InputError(f"The time limit is {time_limit:g}.", "Give a positive number of seconds.")
    require_count("jobs", jobs)
    cores = os.cpu_count() or 1
    return Budget.of(time_limit, min(jobs or cores, cores), progress)


def scenario(
    file: File, cycle_time: float | str | None, stations: int | None, seed: int | None = None
) -> Scenario:
    """A cycle time or a number of stations replaces the file's whole target."""
    from twin.readers import read_scenario

    require_count("stations", stations)
    if seed is not None and seed < 0:
        raise InputError(f"The seed is {seed}.", "Give a whole number from 0 up.")
    read = read_scenario(Path(file))
    if seed is not None:
        read = replace(read, simulation=replace(read.simulation, seed=seed))
    if cycle_time is None and stations is None:
        return read
    target = Target(None if cycle_time is None else _takt(cycle_time, read), stations)
    notes = read.notes
    if read.target not in (None, target):
        notes += ("The target given as an option replaces the one in the file.",)
    return replace(read, target=target, notes=notes)


def require_count(name: str, value: int | None) -> None:
    if value is not None and (value < 1 or value != int(value)):
        raise InputError(f"The number of {name} is {value}.", "Give a whole number from 1 up.")


def require_choice(name: str, value: str | None, choices: Sequence[str | None]) -> None:
    if value not in choices:
        raise InputError(
            f"There is no {name} {value!r}.", f"Use {' or '.join(filter(None, choices))}."
        )


def _takt(cycle_time: float | str, scenario: Scenario) -> Fraction:
    from twin.readers import parse_time

    try:
        takt = parse_time(cycle_time, scenario.unit)
    except InputError as error:
        raise InputError(f"The cycle time cannot be read. {error.cause}", error.remedy) from None
    if takt == 0:
        raise InputError("The cycle time is 0.", "Give a positive time.")
    return takt
