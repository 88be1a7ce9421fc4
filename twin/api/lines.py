"""The commands that take a line."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal

from twin.api import arguments
from twin.api.arguments import TIME_LIMIT, Engine, File, Progress
from twin.api.result import Result
from twin.model import results
from twin.model.errors import LimitError, NoLineError
from twin.model.outcomes import Transformation
from twin.model.scenario import Scenario


def run(
    file: File,
    *,
    cycle_time: float | str | None = None,
    stations: int | None = None,
    method: Literal["rebalance", "paper"] = "rebalance",
    seed: int | None = None,
    out: File | None = "reports",
    time_limit: float = TIME_LIMIT,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Balance, check, simulate and compare, and write the report to the folder `out`.

    `file` is a scenario, a task table or a benchmark file. `cycle_time` (in the file's unit, or
    as text with its own) and `stations` replace the file's target. `progress` is called with a
    line of text now and then. Bad input raises `InputError`; a missed target is a verdict.
    With `method="paper"` it stops after the paper's loop, without rebalancing on checked times.
    """
    arguments.require_choice("method", method, ("rebalance", "paper"))
    budget = arguments.budget(time_limit, jobs, progress)
    scenario = arguments.scenario(file, cycle_time, stations, seed)
    from twin.study import main_job

    return _conclude("run", scenario, out, lambda: main_job.run(scenario, budget, method))


def balance_line(
    file: File,
    *,
    cycle_time: float | str | None = None,
    stations: int | None = None,
    tighten: bool = True,
    out: File | None = None,
    time_limit: float = TIME_LIMIT,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Phase 1 alone. Without `tighten` it stops once the number of stations is proven."""
    budget = arguments.budget(time_limit, jobs, progress)
    scenario = arguments.scenario(file, cycle_time, stations)
    from twin.study import balancing

    return _conclude("balance", scenario, out, lambda: balancing.balance(scenario, budget, tighten))


def check_line(
    file: File,
    *,
    cycle_time: float | str | None = None,
    stations: int | None = None,
    transformation: Transformation | None = None,
    export: File | None = None,
    engine: Engine = "builtin",
    verifyta: File | None = None,
    out: File | None = None,
    time_limit: float = TIME_LIMIT,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Phase 2 alone, on the proposed stations or else the balanced ones.

    `export` is a folder for each station's UPPAAL files. With `engine="uppaal"`, the user's
    `verifyta` has to confirm each station's times.
    """
    arguments.require_choice("transformation", transformation, (None, "isomorphic", "reduced"))
    budget = arguments.budget(time_limit, jobs, progress)
    scenario = arguments.scenario(file, cycle_time, stations)
    from twin.api.uppaal import UppaalReview
    from twin.study import phases

    review = UppaalReview(scenario.unit, budget, export, engine, verifyta)
    return _conclude(
        "check",
        scenario,
        out,
        lambda: review.annotate(phases.check(scenario, budget, transformation, review.review)),
    )


def simulate_line(
    file: File,
    *,
    cycle_time: float | str | None = None,
    stations: int | None = None,
    seed: int | None = None,
    out: File | None = None,
    time_limit: float = TIME_LIMIT,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Simulation alone, of the proposed stations or else the balanced ones."""
    budget = arguments.budget(time_limit, jobs, progress)
    scenario = arguments.scenario(file, cycle_time, stations, seed)
    from twin.study import phases

    return _conclude("simulate", scenario, out, lambda: phases.simulate(scenario, budget))


def validate_line(
    file: File,
    *,
    cycle_time: float | str | None = None,
    stations: int | None = None,
    seed: int | None = None,
    out: File | None = "reports",
    time_limit: float = TIME_LIMIT,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Judge the proposed stations as they stand, and write the report to the folder `out`.

    The result lists every problem, the fewest moves that mend them, and the best line.
    """
    budget = arguments.budget(time_limit, jobs, progress)
    scenario = arguments.scenario(file, cycle_time, stations, seed)
    from twin.study import validation

    return _conclude("validate", scenario, out, lambda: validation.validate(scenario, budget))


def _conclude(
    command: str, scenario: Scenario, out: File | None, work: Callable[[], results.Result]
) -> Result:
    """That no line exists, or that none was found in time, is a result too."""
    from twin.study.summaries import outline
    from twin.study.verdicts import Judgement

    try:
        result = work()
    except NoLineError as error:
        result = outline(command, scenario, Judgement("misses", str(error)))
    except LimitError as error:
        result = outline(command, scenario, Judgement("undecided", str(error)))
    if out is not None:
        from twin.report.files import write_report

        result = write_report(result, Path(out))
    return Result._of(result)
