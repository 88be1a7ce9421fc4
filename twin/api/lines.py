"""The commands that take one line.

`file` is a scenario, a task table or a benchmark file, and `out` the folder for the report. Bad
input raises `InputError`. A missed target is no error but a verdict.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Literal, Unpack

from twin.api import arguments
from twin.api.options import Engine, File, Options
from twin.api.result import Result
from twin.model import results
from twin.model.outcomes import Transformation
from twin.model.scenario import Scenario


def run(
    file: File,
    *,
    method: Literal["rebalance", "paper"] = "rebalance",
    out: File | None = "reports",
    **options: Unpack[Options],
) -> Result:
    """Balance, check, simulate and compare, and write the report.

    With `method="paper"` it stops after the paper's loop, without rebalancing on checked times.
    """
    arguments.require_choice("method", method, ("rebalance", "paper"))
    budget, scenario = arguments.budget(options), arguments.scenario(file, options)
    from twin.study import main_job

    return _conclude("run", scenario, out, lambda: main_job.run(scenario, budget, method))


def balance_line(
    file: File, *, tighten: bool = True, out: File | None = None, **options: Unpack[Options]
) -> Result:
    """Phase 1 alone. Without `tighten` it stops once the number of stations is proven."""
    budget, scenario = arguments.budget(options), arguments.scenario(file, options)
    from twin.study import balancing

    return _conclude("balance", scenario, out, lambda: balancing.balance(scenario, budget, tighten))


def check_line(
    file: File,
    *,
    transformation: Transformation | None = None,
    export: File | None = None,
    engine: Engine = "builtin",
    verifyta: File | None = None,
    out: File | None = None,
    **options: Unpack[Options],
) -> Result:
    """Phase 2 alone, on the proposed stations or else the balanced ones.

    `export` is a folder for each station's UPPAAL files. With `engine="uppaal"`, the user's
    `verifyta` has to confirm each station's times.
    """
    arguments.require_choice("transformation", transformation, (None, "isomorphic", "reduced"))
    budget, scenario = arguments.budget(options), arguments.scenario(file, options)
    from twin.api.uppaal import UppaalReview
    from twin.study import phases

    review = UppaalReview(scenario.unit, budget, export, engine, verifyta)
    return _conclude(
        "check",
        scenario,
        out,
        lambda: review.annotate(phases.check(scenario, budget, transformation, review.review)),
    )


def simulate_line(file: File, *, out: File | None = None, **options: Unpack[Options]) -> Result:
    """Simulation alone, of the proposed stations or else the balanced ones."""
    budget, scenario = arguments.budget(options), arguments.scenario(file, options)
    from twin.study import phases

    return _conclude("simulate", scenario, out, lambda: phases.simulate(scenario, budget))


def validate_line(
    file: File, *, out: File | None = "reports", **options: Unpack[Options]
) -> Result:
    """Judge the proposed stations as they stand, and write the report.

    The result lists every problem, the fewest moves that mend them, and the best line.
    """
    budget, scenario = arguments.budget(options), arguments.scenario(file, options)
    from twin.study import validation

    return _conclude("validate", scenario, out, lambda: validation.validate(scenario, budget))


def _conclude(
    command: str, scenario: Scenario, out: File | None, work: Callable[[], results.Result]
) -> Result:
    from twin.study.summaries import result_of

    result = result_of(work, command, scenario)
    if out is not None:
        from twin.report.files import write_report

        result = write_report(result, Path(out))
    return Result._of(result)
