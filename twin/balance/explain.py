"""Says in the user's terms why no line exists."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from twin.balance.conditions import Condition, Equipped, conditions_of
from twin.balance.goal import Goal, Incumbent
from twin.balance.problem import Problem
from twin.balance.solve import interruptible, solve
from twin.model.budget import Budget
from twin.model.rules import Allowed, Apart, Together
from twin.model.scenario import Scenario
from twin.model.units import format_time

LISTED = 12  # names or rules in one message
TRIAL_SHARE = 0.5  # of the time left, so that one hard question does not end the inquiry


def why_no_line(
    scenario: Scenario, stations: int | None, takt: Fraction | None, budget: Budget
) -> str:
    """The reason, given a proof that no line lies within these limits."""
    conditions = conditions_of(scenario)
    return (
        (takt is not None and _too_long(scenario, takt))
        or _no_machine(scenario, conditions, stations)
        or _conflict(scenario, _Demands(conditions, stations, takt), budget)
    )


def _too_long(scenario: Scenario, takt: Fraction) -> str | None:
    def time(ids: Sequence[str]) -> Fraction:
        return sum((scenario.task(id).time for id in ids), Fraction(0))

    singles = [(task.id,) for task in scenario.tasks if task.time > takt]
    ids = max(singles or Problem.of(scenario, ()).members, key=time)
    if time(ids) <= takt:
        return None
    needed, given = _distinct_times(scenario, time(ids), takt)
    if not singles:
        return (
            f"Tasks {_names(scenario, ids)} wait for each other's operations, so they share a "
            f"station. They take {needed}, longer than the cycle time of {given}. "
            f"Allow a cycle time of at least {needed}."
        )
    others = [id for (id,) in singles if id not in ids]
    return (
        f"Task {_names(scenario, ids)} takes {needed}, longer than the cycle time of {given}. "
        + (f"Also too long: {_names(scenario, others)}. " if others else "")
        + f"Split the work, or allow a cycle time of at least {needed}."
    )


def _no_machine(
    scenario: Scenario, conditions: Sequence[Condition], stations: int | None
) -> str | None:
    for need in conditions:
        if not isinstance(need, Equipped):
            continue
        first = min(need.stations, default=len(scenario.proposal) + 1 if need.beyond else None)
        if first is None or (stations is not None and first > stations):
            where = "" if first is None else f" up to position {stations}"
            return (
                f"No station{where} has the machines for task {_names(scenario, [need.task])}, "
                f"which needs {_machines(scenario, need.task)}. Add them to a station."
            )
    return None


@dataclass(frozen=True)
class _Demands:
    conditions: tuple[Condition, ...]
    stations: int | None
    takt: Fraction | None


class _Conflict:
    """Demands that no line meets, from which all that is not to blame gets dropped."""

    def __init__(self, scenario: Scenario, demands: _Demands, budget: Budget) -> None:
        self.scenario, self.demands, self.budget = scenario, demands, budget
        self.minimal = False

    def shrink(self) -> None:
        self._relax(replace(self.demands, stations=None, takt=None))
        size = len(self.demands.conditions)
        while size > 1:
            size = (size + 1) // 2
            if size > 1:
                self._drop_runs(size)
        self.minimal = self._drop_runs(1)

    def _drop_runs(self, size: int) -> bool:
        """Tries to do without each run of conditions. True if every trial was decided."""
        decided = True
        for start in reversed(range(0, len(self.demands.conditions), size)):
            kept = self.demands.conditions[:start] + self.demands.conditions[start + size :]
            decided &= self._relax(replace(self.demands, conditions=kept))
        return decided

    def _relax(self, demands: _Demands) -> bool:
        """Adopts weaker demands if no line meets even those. True if that was decided."""
        if self.budget.spent:
            return False
        self.budget.progress(f"No line exists: {len(self.demands.conditions)} rules in question")
        problem = Problem.of(self.scenario, demands.conditions)
        goal = Goal.of(problem, "any line", demands.stations, demands.takt)
        incumbent = solve(Incumbent(goal), self.budget.share(TRIAL_SHARE))
        if incumbent.proven and incumbent.line is None:
            self.demands = demands
        return incumbent.proven


def _conflict(scenario: Scenario, demands: _Demands, budget: Budget) -> str:
    conflict = _Conflict(scenario, demands, budget)
    with interruptible(budget):
        conflict.shrink()
    demands, limit = conflict.demands, ""
    if demands.stations is not None:
        limit = f" on at most {demands.stations} station{'s' * (demands.stations != 1)}"
    elif demands.takt is not None:
        limit = f" within a cycle time of {format_time(demands.takt, scenario.unit)}"
    rules = [_describe(scenario, condition) for condition in demands.conditions]
    subject = "this rule" if len(rules) == 1 else "all of these rules"
    return "\n".join(
        [
            f"No line{limit} keeps the order of the tasks and {subject}:",
            *(f"  - {rule}" for rule in _shortened(rules)),
            f"Change {'it' if len(rules) == 1 else 'one of them'}{', or the target' * bool(limit)}."
            if conflict.minimal
            else "The search stopped early, so some of them may play no part in the conflict.",
        ]
    )


def _describe(scenario: Scenario, condition: Condition) -> str:
    match condition:
        case Allowed(task, stations):
            return f"{_names(scenario, [task])} must be at station {_listing(stations, 'or')}"
        case Together(tasks):
            return f"{_names(scenario, tasks)} must be together"
        case Apart(tasks):
            return f"{_names(scenario, tasks)} must be apart"
        case Equipped(task, stations, beyond):
            onwards = [f"{len(scenario.proposal) + 1} onwards"] if beyond else []
            return (
                f"{_names(scenario, [task])} needs {_machines(scenario, task)}, "
                f"found only at station {_listing([*stations, *onwards], 'or')}"
            )


def _machines(scenario: Scenario, id: str) -> str:
    routes = (
        _listing(dict.fromkeys(f"'{operation.machine}'" for operation in route), "and")
        for route in scenario.task(id).routes
    )
    return ", or else ".join(dict.fromkeys(routes))


def _names(scenario: Scenario, ids: Iterable[str]) -> str:
    tasks = map(scenario.task, ids)
    names = (f"'{task.id}'" + f" ({task.label})" * (task.label != task.id) for task in tasks)
    return _listing(names, "and")


def _listing(items: Iterable[object], conjunction: str) -> str:
    words = _shortened([str(item) for item in items])
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _shortened(items: list[str]) -> list[str]:
    return items if len(items) <= LISTED + 1 else [*items[:LISTED], f"{len(items) - LISTED} more"]


def _distinct_times(scenario: Scenario, longer: Fraction, shorter: Fraction) -> tuple[str, str]:
    """With enough digits to tell them apart."""
    for digits in range(6, 17):
        texts = (
            format_time(longer, scenario.unit, digits),
            format_time(shorter, scenario.unit, digits),
        )
        if texts[0] != texts[1]:
            break
    return texts
