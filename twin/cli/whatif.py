"""The options of `twin whatif`."""

from typing import Annotated, Any, Literal

from typer import Option

from twin.cli.options import JOBS, JSON, SCENARIO, TABLE, Group, named_values, option

_SWEPT = ("set", "move", "scale")

WHAT_IF: Group = {
    "set": option(list[str], "PATH=V1,V2", "Values, or a range such as 0..8:2. Repeat for a grid."),
    "move": option(list[str], "TASK=STATION", "Move a task by hand."),
    "scale": option(
        list[str], "TASK=FACTOR", "Scale the times of a task, a station, or * for all."
    ),
    "rebalance": Annotated[
        bool | None, Option(help="Place the tasks anew.  [default: if the target changes]")
    ],
    "max_moves": option(int, "K", "Rebalance with at most K tasks moved."),
    "study": option(
        Literal["demand", "buffers", "improvements", "moves"], None, "A ready-made study."
    ),
    "demand": option(str, "VALUES", "For --study demand.  [default: -20%..+20%:10%]"),
    "places": option(int, "N", "For --study buffers: the places to add.  [default: 5]"),
    "percent": option(float, "P", "For --study improvements: the size of each.  [default: 10]"),
    "scheduler": option(str, "ADDRESS", "Run the variants on this Dask scheduler."),
    **SCENARIO,
    **TABLE,
    "time_limit": option(float, "SECONDS", "For the whole sweep.  [default: 60 for each variant]"),
    **JOBS,
    **JSON,
}


def with_axes(options: dict[str, Any]) -> dict[str, Any]:
    return options | {name: named_values(f"--{name}", options[name]) for name in _SWEPT}
