"""The shared options, checked and turned into the model's types."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from twin.api.options import TIME_LIMIT, File, Options, Reading
from twin.model.budget import Budget
from twin.model.errors import InputError
from twin.model.scenario import Scenario, Target
from twin.model.table_options import TableOptions
from twin.model.units import Unit, format_number, format_time

if TYPE_CHECKING:
    from twin.readers import Document


def budget(options: Options) -> Budget:
    require_known(options, Options)
    time_limit, jobs = options.get("time_limit"), options.get("jobs")
    time_limit = TIME_LIMIT if time_limit is None else time_limit
    if math.isnan(time_limit) or time_limit <= 0:
        raise InputError(f"The time limit is {time_limit:g}.", "Give a positive number of seconds.")
    require_whole("number of jobs", jobs)
    cores = os.cpu_count() or 1
    return Budget.of(time_limit, min(jobs or cores, cores), options.get("progress"))


def table_options(options: Reading) -> TableOptions:
    require_whole("header row", options.get("header_row"), least=0)
    precedence = options.get("precedence")
    return TableOptions(
        sheet=options.get("sheet"),
        header_row=options.get("header_row"),
        columns=options.get("columns") or {},
        unit=options.get("unit"),
        precedence=None if precedence is None else Path(precedence),
        free_order=options.get("free_order", False),
    )


def read_line(file: File, options: Options) -> tuple["Document", Scenario]:
    """The file as it is written, and its scenario with the options applied."""
    from twin.readers import build_scenario, load_document

    document = load_document(Path(file), table_options(options))
    return document, adjusted(build_scenario(document), options)


def adjusted(read: Scenario, options: Options) -> Scenario:
    require_whole("seed", seed := options.get("seed"), least=0)
    if seed is not None:
        read = replace(read, simulation=replace(read.simulation, seed=seed))
    require_whole("number of copies", copies := options.get("max_copies"))
    if copies is not None:
        read = replace(read, line=replace(read.line, max_copies=copies))
    read = _with_mix(read, options)
    return _with_target(read, options.get("cycle_time"), options.get("stations"))


def _with_mix(read: Scenario, options: Options) -> Scenario:
    from twin.readers import with_mix

    shares, basis, sequence = options.get("mix"), options.get("balance_on"), options.get("sequence")
    require_choice("load to balance on", basis, (None, "mean", "peak"))
    if not shares and basis is None and sequence is None:
        return read
    return with_mix(read, shares, basis, sequence)


def _with_target(read: Scenario, cycle_time: float | str | None, stations: int | None) -> Scenario:
    require_whole("number of stations", stations)
    if cycle_time is None and stations is None:
        return read
    target = Target(None if cycle_time is None else _takt(cycle_time, read), stations)
    notes = read.notes
    if read.target not in (None, target):
        notes += ("The target given as an option replaces the one in the file.",)
    if target.cycle_time is not None:
        notes += tuple(_unit_warning(read, str(cycle_time), target.cycle_time))
    return replace(read, target=target, notes=notes)


def _unit_warning(read: Scenario, typed: str, takt: Fraction) -> Iterator[str]:
    """Seconds typed against a table in minutes give one station, and no other sign."""
    if read.unit in ("s", "tmu") or typed.strip()[-1].isalpha():
        return
    if takt >= sum(task.time for task in read.tasks):
        yield (
            f"The cycle time is read as {format_time(takt, read.unit)}, enough for all the work. "
            f'If you meant seconds, give "{format_number(takt)} s".'
        )


def _takt(cycle_time: float | str, scenario: Scenario) -> Fraction:
    return positive_time("cycle time", cycle_time, scenario.unit, "Give a positive time.")


def positive_time(name: str, value: float | str, unit: Unit, remedy: str) -> Fraction:
    from twin.readers import parse_time

    try:
        time = parse_time(value, unit)
    except InputError as error:
        raise InputError(f"The {name} cannot be read. {error.cause}", error.remedy) from None
    if time == 0:
        raise InputError(f"The {name} is 0.", remedy)
    return time


def require_known(options: Mapping[str, object], kind: type) -> None:
    if unknown := options.keys() - kind.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")


def require_whole(name: str, value: int | None, least: int = 1) -> None:
    if value is not None and (value < least or value != int(value)):
        raise InputError(f"The {name} is {value}.", f"Give a whole number from {least} up.")


def require_choice(name: str, value: str | None, choices: Sequence[str | None]) -> None:
    if value not in choices:
        raise InputError(
            f"There is no {name} {value!r}.", f"Use {' or '.join(filter(None, choices))}."
        )
