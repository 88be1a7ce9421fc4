"""The commands that take one line.

`file` is a scenario, a task table or a benchmark file, and `out` the folder for the report. Bad
input raises `InputError`. A missed target is no error but a verdict.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, Unpack

from twin.api import arguments
from twin.api.options import Engine, File, Options
from twin.api.result import Result
from twin.model import results
from twin.model.outcomes import Transformation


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
    job = _Job("run", file, options, method=None if method == "rebalance" else method)
    budget, scenario = job.budget, job.scenario
    from twin.study import main_job

    return job.conclude(out, lambda: main_job.run(scenario, budget, method))


def balance_line(
    file: File, *, tighten: bool = True, out: File | None = None, **options: Unpack[Options]
) -> Result:
    """Phase 1 alone. Without `tighten` it stops once the number of stations is proven."""
    job = _Job("balance", file, options, no_tighten=not tighten)
    budget, scenario = job.budget, job.scenario
    from twin.study import balancing

    return job.conclude(out, lambda: balancing.balance(scenario, budget, tighten))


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
    own = {"transformation": transformation, "engine": engine if engine != "builtin" else None}
    job = _Job("check", file, options, **own)
    budget, scenario = job.budget, job.scenario
    from twin.api.uppaal import UppaalReview
    from twin.study import phases

    review = UppaalReview(scenario.unit, budget, export, engine, verifyta)
    return job.conclude(
        out,
        lambda: review.annotate(phases.check(scenario, budget, transformation, review.review)),
    )


def simulate_line(file: File, *, out: File | None = None, **options: Unpack[Options]) -> Result:
    """Simulation alone, of the proposed stations or else the balanced ones."""
    job = _Job("simulate", file, options)
    budget, scenario = job.budget, job.scenario
    from twin.study import phases

    return job.conclude(out, lambda: phases.simulate(scenario, budget))


def validate_line(
    file: File, *, out: File | None = "reports", **options: Unpack[Options]
) -> Result:
    """Judge the proposed stations as they stand, and write the report.

    The result lists every problem, the fewest moves that mend them, and the best line.
    """
    job = _Job("validate", file, options)
    budget, scenario = job.budget, job.scenario
    from twin.study import validation

    return job.conclude(out, lambda: validation.validate(scenario, budget))


class _Job:
    """A command's input, read. `own` are its options beyond the shared ones."""

    def __init__(self, command: str, file: File, options: Options, **own: object) -> None:
        self.command, self.budget = command, arguments.budget(options)
        from twin.api.provenance import provenance

        self.document, self.scenario = arguments.read_line(file, options)
        seed = self.scenario.simulation.seed
        self.provenance = provenance(command, [file], {**own, **options}, self.document, seed)

    def conclude(self, out: File | None, work: Callable[[], results.Result]) -> Result:
        from twin.api.handover import with_sheets
        from twin.study.summaries import result_of

        result = replace(result_of(work, self.command, self.scenario), provenance=self.provenance)
        if out is not None or self.command in ("run", "validate"):
            result = with_sheets(result, self.document, self.scenario)
        return Result._of(result) if out is None else Result._of(result).save(out)
