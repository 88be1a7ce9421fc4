"""What-if: variants of a line beside their base."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from twin.api import arguments
from twin.api.comparison import Comparison
from twin.api.options import TIME_LIMIT, File, Options
from twin.api.variants import Request, built
from twin.model.budget import Budget
from twin.model.comparison import Study

if TYPE_CHECKING:
    from twin.study.whatif.workers import Allowance, Pool


def what_if(
    file: File,
    *,
    set: Mapping[str, object] | None = None,
    move: Mapping[str, object] | None = None,
    scale: Mapping[str, object] | None = None,
    rebalance: bool | None = None,
    max_moves: int | None = None,
    study: Study | None = None,
    demand: str | Sequence[float | str] | None = None,
    places: int | None = None,
    percent: float | None = None,
    scheduler: str | None = None,
    out: File | None = "reports",
    **options: Unpack[Options],
) -> Comparison:
    """Compare variants with the base, and write the report.

    The variants are every combination of the values under `set`, `move` and `scale`, as in
    `set={"line.buffer": [0, 1, 2]}`; or those of a ready-made `study`; or else the file's own.
    Finished ones are kept under `out`. `time_limit` is for them all together.
    """
    request = Request(set, move, scale, rebalance, max_moves, study, demand, places, percent)
    request = request.checked()
    allowance = _allowance(options)
    from twin.api.provenance import provenance
    from twin.readers.changes import Base, listed
    from twin.report.comparison.store import DiskStore
    from twin.study.whatif.edition import edition
    from twin.study.whatif.sweep import Sweep

    document, scenario = arguments.read_line(file, options)
    base = Base(document, scenario)
    own = request.as_options() | {"scheduler": scheduler}
    origin = provenance("whatif", [file], own | options, document, base.scenario.simulation.seed)
    plans, notes = request.plans(base, listed(document))
    if not base.scenario.proposes_tasks:
        base.suppose_stations(plans)
    variants = built(base, plans, allowance.budget)
    store = None if out is None else DiskStore(Path(out), edition())
    with ExitStack() as cleanup:
        if pool := _pool(scheduler, allowance.budget.jobs, len(plans)):
            cleanup.callback(pool.close)
        sweep = Sweep(base.scenario, store, pool, allowance)
        if not base.scenario.proposes_tasks:
            base.adopt_stations(sweep.base.result.stations or ())
            variants = built(base, plans, allowance.budget)
        results, more_notes = request.run(sweep, base, variants)
    found = sweep.comparison(results, study, [*notes, *more_notes])
    compared = Comparison._of(replace(found, provenance=origin))
    return compared if out is None else compared.save(out)


def _allowance(options: Options) -> Allowance:
    from twin.study.whatif.workers import Allowance

    budget = arguments.budget(options)
    if options.get("time_limit") is not None:
        return Allowance(budget)
    return Allowance(replace(budget, deadline=Budget().deadline), each=TIME_LIMIT)


def _pool(scheduler: str | None, jobs: int, planned: int) -> Pool | None:
    """A study with no plans yet will have many."""
    from twin.study.whatif.cluster import DaskPool
    from twin.study.whatif.workers import LocalPool

    if scheduler is not None:
        return DaskPool(scheduler)
    size = min(jobs, planned or jobs)
    return LocalPool(size) if size > 1 else None
