"""Each command is one call of the public API."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option

import twin
from twin.cli.calibration import CALIBRATE, Log, with_pairs
from twin.cli.console import Outcome, execute
from twin.cli.options import (
    JSON,
    LINE,
    TABLE,
    TIME_LIMIT,
    Engine,
    File,
    Out,
    Verifyta,
    named_values,
    takes,
)
from twin.cli.whatif import WHAT_IF, with_axes

REPORTS = Path("reports")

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


def _on_line(function: Callable[..., Outcome], *arguments: Any, **options: Any) -> None:
    options["columns"] = named_values("--column", options["columns"])
    options["mix"] = named_values("--mix", options["mix"])
    execute(function, *arguments, **options)


@app.command()
@takes(LINE)
def run(
    file: File,
    method: Annotated[
        Literal["rebalance", "paper"],
        Option(help="Rebalance on checked times, or stop after the paper's loop."),
    ] = "rebalance",
    out: Out = REPORTS,
    **options: Any,
) -> None:
    """Balance, check, simulate, compare, and write the report."""
    _on_line(twin.run, file, method=method, out=out, **options)


@app.command()
@takes(LINE)
def validate(file: File, out: Out = REPORTS, **options: Any) -> None:
    """Judge the proposed stations as they stand, and write the report."""
    _on_line(twin.validate_line, file, out=out, **options)


@app.command()
@takes(LINE)
def balance(
    file: File,
    tighten: Annotated[
        bool, Option(help="Once the stations are proven fewest, find their shortest cycle.")
    ] = True,
    out: Out = None,
    **options: Any,
) -> None:
    """Assign tasks to stations on their coarse times (phase 1)."""
    _on_line(twin.balance_line, file, tighten=tighten, out=out, **options)


@app.command()
@takes(LINE)
def check(
    file: File,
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
    **options: Any,
) -> None:
    """Find each station's best and worst time (phase 2)."""
    options |= {"transformation": transformation, "engine": engine, "verifyta": verifyta}
    _on_line(twin.check_line, file, export=export, out=out, **options)


@app.command()
@takes(LINE)
def simulate(file: File, out: Out = None, **options: Any) -> None:
    """Simulate the line, with its buffers and failures."""
    _on_line(twin.simulate_line, file, out=out, **options)


@app.command()
@takes(WHAT_IF)
def whatif(file: File, out: Out = REPORTS, **options: Any) -> None:
    """Compare variants of the line side by side, and write the report."""
    _on_line(twin.what_if, file, out=out, **with_axes(options))


@app.command()
@takes(CALIBRATE)
def calibrate(file: File, log: Log, out: Out = REPORTS, **options: Any) -> None:
    """Hold the line against a plant's log, and write a calibrated copy."""
    _on_line(twin.calibrate, file, log, out=out, **with_pairs(options))


@app.command()
@takes(TABLE | JSON)
def init(
    path: Annotated[
        Path | None,
        Argument(metavar="[PATH]", help="The new .yaml or .xlsx.  [default: line.yaml]"),
    ] = None,
    source: Annotated[
        Path | None, Option("--from", metavar="TABLE", help="Take the tasks from this file.")
    ] = None,
    example: Annotated[
        str | None, Option(metavar="NAME", help="Copy an example, such as robotic-cell.")
    ] = None,
    schema: Annotated[bool, Option("--schema", help="Write the JSON Schema for editors.")] = False,
    cycle_time: Annotated[
        str | None, Option(metavar="TIME", help="With --from, the target to write down.")
    ] = None,
    **options: Any,
) -> None:
    """Write a scenario or a workbook to start from."""
    options["columns"] = named_values("--column", options["columns"])
    options |= {"source": source, "example": example, "schema": schema}
    execute(twin.init, path, cycle_time=cycle_time, **options)


@app.command()
@takes(JSON)
def report(
    result: Annotated[Path, Argument(metavar="RESULT.json", help="The JSON beside a report.")],
    out: Out = REPORTS,
    **options: Any,
) -> None:
    """Draw a saved result's report again, without computing."""
    execute(lambda progress: twin.load_result(result).save(out or REPORTS), **options)


@app.command()
@takes(TIME_LIMIT | JSON)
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
    **options: Any,
) -> None:
    """Answer the queries of any UPPAAL model."""
    options |= {"queries": query or (), "trace": trace, "engine": engine, "verifyta": verifyta}
    execute(twin.verify_model, model, query_file, **options)
