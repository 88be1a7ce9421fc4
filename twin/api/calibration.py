"""The command that takes a line and its plant's log."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Unpack

from twin.api import arguments
from twin.api.options import File, Options
from twin.api.result import Result
from twin.model import results
from twin.model.errors import InputError
from twin.model.logs import LogOptions
from twin.model.units import Unit

if TYPE_CHECKING:
    from twin.readers.logs.calibrated import CalibratedCopy

THRESHOLD = 5.0


def calibrate(
    file: File,
    log: File,
    *,
    threshold: float | None = None,
    pause: float | str | None = None,
    station_names: Mapping[str, str] | None = None,
    only: Mapping[str, str] | None = None,
    log_columns: Mapping[str, str] | None = None,
    events: Mapping[str, str] | None = None,
    log_sheet: str | None = None,
    log_unit: str | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    time_zone: str | None = None,
    out: File | None = "reports",
    **options: Unpack[Options],
) -> Result:
    """Hold the line against a plant's log, and write the report and a calibrated scenario.

    A difference matters from `threshold` per cent. Any silence longer than `pause` is no running
    time. `station_names` gives the scenario's name by the log's, `only` a pattern by header that
    rows must match, `log_columns` a header by role, and `events` the log's word by role.
    """
    arguments.require_choice("date order", date_order, (None, "dmy", "mdy"))
    budget, share = arguments.budget(options), _share(threshold)
    reading = LogOptions(
        columns=log_columns or {},
        events=events or {},
        stations=station_names or {},
        only=only or {},
        sheet=log_sheet,
        unit=log_unit,
        date_order=date_order,
        time_zone=time_zone,
    )
    from twin.api.provenance import provenance
    from twin.readers import build_scenario
    from twin.readers.logs import read_log
    from twin.readers.logs.calibrated import CalibratedCopy
    from twin.study.calibration import job
    from twin.study.summaries import result_of

    document, given = arguments.read_line(file, options)
    silence = _silence(pause, given.unit)

    def work() -> results.Result:
        scenario = job.with_stations(given, budget.share(0.3))
        names = [station.name for station in scenario.proposal]
        budget.progress("Reading the log")
        plant = read_log(Path(log), names, scenario.unit, reading, budget)
        copy = CalibratedCopy(document, scenario)
        result = job.calibrate(
            scenario,
            plant,
            lambda changes: arguments.adjusted(build_scenario(copy.document(changes)), options),
            share,
            silence,
            budget,
        )
        return result if out is None else _with_copy(result, copy, Path(log), Path(out))

    own = {
        "threshold": threshold,
        "pause": pause,
        "station": station_names,
        "only": only,
        "log_column": log_columns,
        "event": events,
        "log_sheet": log_sheet,
        "log_unit": log_unit,
        "date_order": date_order,
        "time_zone": time_zone,
    }
    result = result_of(work, "calibrate", given)
    source = provenance("calibrate", [file, log], own | options, document, given.simulation.seed)
    found = Result._of(replace(result, provenance=source))
    return found if out is None else found.save(out)


def _with_copy(
    result: results.Result, copy: "CalibratedCopy", log: Path, folder: Path
) -> results.Result:
    from twin.report.disk import write_signed

    calibration = result.calibration
    if calibration is None or not calibration.calibrated:
        return result
    texts = {".yaml": copy.text(calibration.changes, log)}
    (stem,) = write_signed(folder, [(f"{result.name[:45]} calibrated", texts)], copy.signature)
    return replace(result, calibration=replace(calibration, scenario=str(folder / f"{stem}.yaml")))


def _share(threshold: float | None) -> float:
    percent = THRESHOLD if threshold is None else threshold
    if not 0 <= percent < 100:
        raise InputError(f"The threshold is {percent:g} %.", "Give from 0 to below 100, such as 5.")
    return percent / 100


def _silence(pause: float | str | None, unit: Unit) -> float | None:
    remedy = "Give a time well above a cycle, such as '10 min'."
    return None if pause is None else float(arguments.positive_time("pause", pause, unit, remedy))
