"""Says in the user's terms why no line exists."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from twin.balance.conditions import Condition, Equipped, conditions_of
from twin.balance.conflict import Demands, smallest_conflict
from twin.balance.problem import Problem
from twin.model.budget import Budget
from twin.model.placement import told_apart, usage
from twin.model.rules import MACHINE_TYPES, TOOL_TYPES, Allowed, Apart, Limit, Together
from twin.model.scenario import Scenario
from twin.model.units import format_number, format_time

LISTED = 12  # names or rules in one message


def why_no_line(
    scenario: Scenario, stations: int | None, takt: Fraction | None, budget: Budget
) -> str:
    """The reason, given a proof that no line lies within these limits."""
    conditions = conditions_of(scenario)
    return (
        (takt is not None and _too_long(scenario, takt))
        or _no_machine(scenario, conditions, stations)
        or _conflict(scenario, Demands(conditions, stations, takt), budget)
    )


def _too_long(scenario: Scenario, takt: Fraction) -> str | None:
    def time(ids: Sequence[str]) -> Fraction:
        return sum((scenario.task(id).time for id in ids), Fraction(0))

    singles = [(task.id,) for task in scenario.tasks if task.time > takt]
    ids = max(singles or Problem.of(scenario, ()).members, key=time)
    if time(ids) <= takt:
        return None
    needed, given = (f"{number} {scenario.unit}" for number in told_apart(time(ids), takt))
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


def _conflict(scenario: Scenario, demands: Demands, budget: Budget) -> str:
    demands, minimal = smallest_conflict(scenario, demands, budget)
    limit = ""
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
            if minimal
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
        case Limit():
            return _describe_limit(scenario, condition)
        case Equipped(task, stations, beyond):
            onwards = [f"{len(scenario.proposal) + 1} onwards"] if beyond else []
            return (
                f"{_names(scenario, [task])} needs {_machines(scenario, task)}, "
                f"found only at station {_listing([*stations, *onwards], 'or')}"
            )


def _describe_limit(scenario: Scenario, limit: Limit) -> str:
    where = f"station {_listing(limit.stations, 'and')}" if limit.stations else "each station"
    counted = {MACHINE_TYPES: "machine type", TOOL_TYPES: "tool type"}.get(limit.subject)
    what = counted + "s" * (limit.max != 1) if counted else f"of '{limit.subject}'"
    needs = {
        task.id: usage(scenario.station(0, [task.id]), limit.subject) for task in scenario.tasks
    }
    id = max(needs, key=needs.__getitem__)
    # Which routes count towards machine types can differ between the proposal's stations.
    varies = limit.subject == MACHINE_TYPES and scenario.proposal
    if needs[id] <= limit.max or limit.stations or varies:
        return f"at most {format_number(limit.max, 15)} {what} at {where}"
    needed, most = told_apart(needs[id], limit.max)
    return f"at most {most} {what} at {where}, but {_names(scenario, [id])} alone needs {needed}"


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
