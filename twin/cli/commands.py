"""Each command is one call of the public API."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

import twin
from twin.cli.console import execute
from twin.cli.options import (
    TIME_LIMIT,
    CycleTime,
    Engine,
    File,
    Jobs,
    Json,
    Out,
    Seed,
    Stations,
    TimeLimit,
    Verifyta,
)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit status: 0 done, 1 target missed, 2 bad input, 3 undecided within the limits, "
    "4 the engines contradict each other.",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"twin {twin.__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """A digital twin for assembly lines whose answers are checked twice."""


@app.command()
def run(
    file: File,
    cycle_time: CycleTime = None,
    stations: Stations = None,
    method: Annotated[
        Literal["rebalance", "paper"],
        Option(help="Rebalance on checked times, or stop after the paper's loop."),
    ] = "rebalance",
    seed: Seed = None,
    out: Out = Path("reports"),
    time_limit: TimeLimit = TIME_LIMIT,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Balance, check, simulate, compare, and write the report."""
    execute(
        lambda progress: twin.run(
            file,
            cycle_time=cycle_time,
            stations=stations,
            method=method,
            seed=seed,
            out=out,
            time_limit=time_limit,
            jobs=jobs,
            progress=progress,
        ),
        as_json,
    )


@app.command()
def balance(
    file: File,
    cycle_time: CycleTime = None,
    stations: Stations = None,
    tighten: Annotated[
        bool, Option(help="Once the stations are proven fewest, find their shortest cycle.")
    ] = True,
    out: Out = None,
    time_limit: TimeLimit = TIME_LIMIT,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Assign tasks to stations on their coarse times (phase 1)."""
    execute(
        lambda progress: twin.balance_line(
            file,
            cycle_time=cycle_time,
            stations=stations,
            tighten=tighten,
            out=out,
            time_limit=time_limit,
            jobs=jobs,
            progress=progress,
        ),
        as_json,
    )


@app.command()
def check(
    file: File,
    cycle_time: CycleTime = None,
    stations: Stations = None,
    transformation: Annotated[
        Literal["isomorphic", "reduced"] | None,
        Option(help="Force one way to turn tasks into automata."),
    ] = None,
    export: Annotated[
        Path | None, Option(metavar="DIR", help="Write each station's UPPAAL files here.")
    ] = None,
    engine: Engine = "builtin",
    verifyta: Verifyta = None,
    out: Out = None,
    time_limit: TimeLimit = TIME_LIMIT,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Find each station's best and worst time (phase 2)."""
    execute(
        lambda progress: twin.check_line(
            file,
            cycle_time=cycle_time,
            stations=stations,
            transformation=transformation,
            export=export,
            engine=engine,
            verifyta=verifyta,
            out=out,
            time_limit=time_limit,
            jobs=jobs,
            progress=progress,
        ),
        as_json,
    )


@app.command()
def simulate(
    file: File,
    cycle_time: CycleTime = None,
    stations: Stations = None,
    seed: Seed = None,
    out: Out = None,
    time_limit: TimeLimit = TIME_LIMIT,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Simulate the line, with its buffers and failures."""
    execute(
        lambda progress: twin.simulate_line(
            file,
            cycle_time=cycle_time,
            stations=stations,
            seed=seed,
            out=out,
            time_limit=time_limit,
            jobs=jobs,
            progress=progress,
        ),
        as_json,
    )


@app.command()
def validate(
    file: File,
    cycle_time: CycleTime = None,
    stations: Stations = None,
    seed: Seed = None,
    out: Out = Path("reports"),
    time_limit: TimeLimit = TIME_LIMIT,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Judge the proposed stations as they stand, and write the report."""
    execute(
        lambda progress: twin.validate_line(
            file,
            cycle_time=cycle_time,
            stations=stations,
            seed=seed,
            out=out,
            time_limit=time_limit,
            jobs=jobs,
            progress=progress,
        ),
        as_json,
    )


@app.command()
def verify(
    model: Annotated[Path, Argument(metavar="MODEL.xml", help="A UPPAAL model.")],
    query_file: Annotated[
        Path | None, Argument(metavar="[QUERIES.q]", help="Used in place of the model's own.")
    ] = None,
    query: Annotated[
        list[str] | None, Option(metavar="TEXT", help="A query; may be given several times.")
    ] = None,
    trace: Annotated[bool, Option("--trace", help="Show the run behind each answer.")] = False,
    engine: Engine = "builtin",
    verifyta: Verifyta = None,
    time_limit: TimeLimit = TIME_LIMIT,
    as_json: Json = False,
) -> None:
    """Answer the queries of any UPPAAL model."""
    execute(
        lambda progress: twin.verify_model(
            model,
            query_file,
            queries=query or (),
            trace=trace,
            engine=engine,
            verifyta=verifyta,
            time_limit=time_limit,
            progress=progress,
        ),
        as_json,
    )
