"""Says in the user's terms why no line exists."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from twin.balance.conditions import Condition, Equipped, conditions_of
from twin.balance.conflict import Demands, smallest_conflict
from twin.balance.copies.allowance import MOST_COPIES, Allowance, copies_for
from twin.balance.problem import Problem
from twin.model.budget import Budget
from twin.model.errors import LimitError, NoLineError, TwinError
from twin.model.placement import told_apart, usage
from twin.model.rules import MACHINE_TYPES, TOOL_TYPES, Allowed, Apart, Limit, Together
from twin.model.scenario import Scenario
from twin.model.units import format_number, format_time

LISTED = 12  # names or rules in one message


def no_line(
    scenario: Scenario, stations: int | None, takt: Fraction | None, budget: Budget, *, proven: bool
) -> TwinError:
    """For a search within these limits that ended without a line."""
    if proven:
        return NoLineError(_reason(scenario, stations, takt, budget))
    if budget.interrupted.is_set():
        return LimitError("Balancing was interrupted before it found a line.")
    return LimitError(
        "The time limit ended before balancing found a line that keeps the rules, or proved "
        "that there is none. Allow more time."
    )


def _reason(scenario: Scenario, stations: int | None, takt: Fraction | None, budget: Budget) -> str:
    """Given a proof that no line lies within these limits."""
    conditions, allowance = conditions_of(scenario), Allowance.of(scenario)
    positions = None if stations is None else allowance.reach(stations)
    if positions == 0:
        return (
            f"Station {scenario.proposal[0].name} has {allowance.fixed[0]} parallel copies, and "
            f"each counts as a station. Allow more stations than {stations}, or give it fewer."
        )
    return (
        _too_long(scenario, takt, allowance.most)
        or _no_machine(scenario, conditions, positions)
        or _conflict(scenario, Demands(conditions, stations, takt), budget)
    )


def _too_long(scenario: Scenario, takt: Fraction | None, copies: int) -> str | None:
    def time(ids: Sequence[str]) -> Fraction:
        return sum((scenario.task(id).time for id in ids), Fraction(0))

    if takt is None:
        return None
    singles = [(task.id,) for task in scenario.tasks if task.time > copies * takt]
    ids = max(singles or Problem.of(scenario, ()).members, key=time)
    if time(ids) <= copies * takt:
        return None
    needed, given = (f"{number} {scenario.unit}" for number in told_apart(time(ids), takt))
    room = f"{copies} parallel copies can do within " * (copies > 1) + f"the cycle time of {given}"
    remedy = f"Allow {f'a cycle time of at least {needed}' if copies == 1 else 'a longer cycle'}"
    if takt and (enough := copies_for(time(ids), takt)) <= MOST_COPIES:
        whose = "its" if singles else "their"
        remedy += f", {'or ' * (not singles)}allow {enough} parallel copies of {whose} station"
        remedy += f" (--max-copies {enough})"
    if not singles:
        return (
            f"Tasks {_names(scenario, ids)} wait for each other's operations, so they share a "
            f"station. They take {needed}, longer than {room}. {remedy}."
        )
    others = [id for (id,) in singles if id not in ids]
    return (
        f"Task {_names(scenario, ids)} takes {needed}, longer than {room}. "
        + (f"Also too long: {_names(scenario, others)}. " if others else "")
        + f"{remedy}, or split it."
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
    allowance, limit = Allowance.of(scenario), ""
    if not demands.conditions and (reason := _too_long(scenario, demands.takt, allowance.free)):
        return f"The proposal's parallel copies cannot take all of the long tasks. {reason}"
    if demands.stations is not None:
        limit = f" on at most {demands.stations} station{'s' * (demands.stations != 1)}"
        limit += ", every copy counted," * bool(allowance.fixed)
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
