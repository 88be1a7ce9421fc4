"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

TIME_LIMIT = 60.0

File = Annotated[Path, Argument(metavar="FILE", help="A scenario, task table or benchmark file.")]
CycleTime = Annotated[
    str | None,
    Option(metavar="TIME", help="The takt, in the file's unit or with its own: 60, '1.2 min'."),
]
Stations = Annotated[int | None, Option(metavar="N", help="The most stations to use.")]
Seed = Annotated[int | None, Option(metavar="N", help="The simulation's seed.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="The folder for the report.")]
TimeLimit = Annotated[
    float, Option(metavar="SECONDS", help="Stop then, with the best found and its bound.")
]
Jobs = Annotated[int | None, Option(metavar="N", help="The cores to use.  [default: all]")]
Json = Annotated[bool, Option("--json", help="Print the result as one JSON object.")]
Engine = Annotated[
    Literal["builtin", "uppaal"], Option(help="Our own checker, or UPPAAL's verifyta.")
]
Verifyta = Annotated[Path | None, Option(metavar="PATH", help="verifyta, if it is not on PATH.")]
