"""The options of `twin calibrate`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument

from twin.cli.options import LINE, Group, named_values, option

Log = Annotated[Path, Argument(metavar="LOG", help="The plant's log: a CSV file or a workbook.")]

_PAIRS = {
    "station_names": ("--station", "LOG_NAME=STATION", "Map a name in the log to a station."),
    "only": ("--only", "HEADER=PATTERN", "Keep the log's rows that match, as in 'line=L3*|L4'."),
    "log_columns": ("--log-column", "ROLE=HEADER", "Name a column of the log, as in part=Tag."),
    "events": ("--event", "ROLE=WORD", "The log's word for entry, exit, start or end."),
}

CALIBRATE: Group = {
    "threshold": option(float, "PERCENT", "The least difference that matters.  [default: 5]"),
    "pause": option(str, "TIME", "Any longer silence in the log is a break, and no loss."),
    **{key: option(list[str], form, help, flag) for key, (flag, form, help) in _PAIRS.items()},
    "log_sheet": option(str, "NAME", "The workbook's sheet with the log."),
    "log_unit": option(str, "UNIT", "Of the log's bare numbers: ms, s, min, h, d or tmu."),
    "date_order": option(Literal["dmy", "mdy"], None, "Whether day or month comes first."),
    "time_zone": option(str, "ZONE", "Of stamps without one, as in Europe/Berlin."),
    **LINE,
}


def with_pairs(options: dict[str, Any]) -> dict[str, Any]:
    return options | {key: named_values(flag, options[key]) for key, (flag, *_) in _PAIRS.items()}
