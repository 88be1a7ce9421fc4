"""What the planner can choose between, and the condition for each choice."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

from twin.check.changeovers import Chain
from twin.check.templates.symbols import Symbols, all_of
from twin.check.workload import Job
from twin.model.plans import Step


@dataclass(frozen=True)
class Option:
    """A job on a unit that needs this chain of changeovers. `id` numbers all machines' units."""

    job: Job
    unit: int
    id: int
    chain: Chain
    guard: str
    update: str = ""


def option_groups(symbols: Symbols) -> list[list[Option]]:
    """No start in one group bears on another group, so the planner serves them one by one.

    Within a group the options stand in the order that the `priority` planner prefers.
    """
    work = symbols.work
    if work.plan is not None:
        options = [
            option
            for product in range(len(work.products))
            for option in _planned(symbols, [s for s in work.plan.steps if s.product == product])
        ]
    else:
        options = [option for job in work.jobs for option in _free(symbols, job)]
    coupled = (
        work.sequential
        or None in work.cost_limits
        or any(len(routes) > 1 for routes in work.routes.values())
    )
    groups: dict[Hashable, list[Option]] = defaultdict(list)
    for option in options:
        if work.plan is not None:
            groups[option.id].append(option)
        else:
            groups[None if coupled else option.job.operation.machine].append(option)
    return list(groups.values())


def _planned(symbols: Symbols, steps: Sequence[Step]) -> Iterator[Option]:
    served: Counter[int] = Counter()
    tasks = {id: turn for turn, id in enumerate(dict.fromkeys(step.task for step in steps))}
    for step in steps:
        job = symbols.work.job(step)
        id = symbols.first_unit[symbols.work.pool(job)] + step.unit
        turn = [f"served[{id}] == {served[id]}"]
        if symbols.work.sequential and job.is_first:
            turn.append(f"tasks_ended == {tasks[step.task]}")
        served[id] += 1
        for option in _on_unit(symbols, job, step.unit):
            yield replace(option, guard=all_of([*turn, option.guard]), update=f"served[{id}]++")


def _free(symbols: Symbols, job: Job) -> list[Option]:
    units = range(symbols.work.pool(job).units)
    options = [option for unit in units for option in _on_unit(symbols, job, unit)]
    if symbols.work.station.cell.planner == "priority":
        return sorted(options, key=lambda option: (option.chain.mean, option.unit))
    return [replace(o, guard=all_of([o.guard, *_first_of_its_kind(symbols, o)])) for o in options]


def _first_of_its_kind(symbols: Symbols, option: Option) -> Iterator[str]:
    """Idle units in the same mode are interchangeable, so the lowest stands for them all."""
    moded = symbols.work.pool(option.job).changes_over
    for lower in range(option.id - option.unit, option.id):
        busy = f"busy[{lower}]"
        yield f"({busy} || mode[{lower}] != mode[{option.id}])" if moded else busy


def _on_unit(symbols: Symbols, job: Job, unit: int) -> Iterator[Option]:
    work, pool = symbols.work, symbols.work.pool(job)
    id = symbols.first_unit[pool] + unit
    for source, chain in pool.setups(job).items():
        guards = [*_ready(symbols, job), f"!busy[{id}]"]
        if source is not None:
            guards.append(f"mode[{id}] == {symbols.mode[pool][source]}")
        for owner in work.accounts(job):
            room = work.cost_grid.ticks(work.cost_limits[owner] - job.cost(chain))
            guards.append(f"{symbols.cost[owner]} < {room}")
        yield Option(job, unit, id, chain, all_of(guards))


def _ready(symbols: Symbols, job: Job) -> Iterator[str]:
    yield f"due[{symbols.job[job]}]"
    yield from (symbols.ended[id] for id in symbols.work.waits(job))
    if job.is_first:
        yield from (symbols.done[id] for id in symbols.foreign_predecessors(job.task))
        if symbols.work.sequential:
            yield "!locked"
