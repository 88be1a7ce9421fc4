"""The arguments and options that commands share. Each has the name of the API's keyword."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, NoReturn

from typer import Argument, BadParameter, Option

File = Annotated[Path, Argument(metavar="FILE", help="A scenario, task table or benchmark file.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="The folder for the report.")]
Engine = Annotated[
    Literal["builtin", "uppaal"], Option(help="Our own checker, or UPPAAL's verifyta.")
]
Verifyta = Annotated[Path | None, Option(metavar="PATH", help="verifyta, if it is not on PATH.")]

Group = dict[str, Any]
Command = Callable[..., None]


def option(kind: Any, metavar: str | None, help: str, *names: str) -> Any:
    return Annotated[kind | None, Option(*names, metavar=metavar, help=help)]


SCENARIO: Group = {
    "cycle_time": option(str, "TIME", "The takt, in the file's unit or its own: 60, '1.2 min'."),
    "stations": option(int, "N", "The most stations to use."),
    "max_copies": option(int, "N", "Allow up to N parallel copies of a station."),
    "mix": option(list[str], "NAME=SHARE", "A product's share or demand; repeat for each."),
    "balance_on": option(Literal["mean", "peak"], None, "Which load of a mix must keep the takt."),
    "sequence": option(str, "ORDER", "Of the products: level, random, or names such as A,A,B."),
    "seed": option(int, "N", "The simulation's seed."),
}
TABLE: Group = {
    "sheet": option(str, "NAME", "The workbook's sheet of tasks."),
    "header_row": option(int, "N", "The table's header row, or 0 for none."),
    "columns": option(
        list[str], "ROLE=HEADER", "Name a column, as in time=Dauer or id=A.", "--column"
    ),
    "unit": option(str, "UNIT", "The unit of the table's bare times."),
    "precedence": option(Path, "FILE", "A second table, of precedence pairs."),
    "free_order": Annotated[
        bool, Option("--free-order", help="Without precedence, do not keep the rows' order.")
    ],
}
TIME_LIMIT: Group = {
    "time_limit": option(float, "SECONDS", "Stop then, with the best found.  [default: 60]")
}
JOBS: Group = {"jobs": option(int, "N", "The cores to use.  [default: all]")}
JSON: Group = {"as_json": Annotated[bool, Option("--json", help="Print one JSON object.")]}
LINE: Group = SCENARIO | TABLE | TIME_LIMIT | JOBS | JSON


def takes(shared: Group) -> Callable[[Command], Command]:
    """Shows typer these options in place of a command's `**options`."""

    def extend(command: Command) -> Command:
        *own, _ = inspect.signature(command).parameters.values()
        more = [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=False if annotation.__origin__ is bool else None,
                annotation=annotation,
            )
            for name, annotation in shared.items()
        ]
        command.__dict__["__signature__"] = inspect.Signature([*own, *more])
        command.__annotations__ |= shared
        return command

    return extend


def named_values(option: str, texts: list[str] | None) -> dict[str, str] | None:
    if not texts:
        return None
    pairs = [text.partition("=") for text in texts]
    if not all(name and sign for name, sign, _ in pairs):
        _refuse(option, "Write it as NAME=VALUE.")
    values = {name.strip(): value.strip() for name, _, value in pairs}
    if len(values) < len(pairs):
        _refuse(option, "Give each name once.")
    return values


def _refuse(option: str, remedy: str) -> NoReturn:
    raise BadParameter(remedy, param_hint=option)
