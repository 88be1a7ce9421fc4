"""Whether a list of tasks holds together: distinct ids, known predecessors, and no loops.

Faults carry the path that the value has in a scenario file, so ("tasks", index, ...).
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from twin.model.precedence import operation_owners
from twin.model.tasks import Operation, Task
from twin.readers import limits
from twin.readers.faults import (
    FaultError,
    KeyPath,
    quote,
    require_distinct,
    require_known,
    with_paths,
)

_Node = TypeVar("_Node")
_LONGEST_LOOP = 40


class _Position(NamedTuple):
    """Where an operation stands in the list of tasks."""

    task: int
    route: int
    step: int

    @property
    def path(self) -> KeyPath:
        return ("tasks", self.task, "routes", self.route, self.step)


_Event = _Position | tuple[str, str]
"""The end of one operation, of a ("task", id), or of the wait for an ("operation", id)."""


def check_task_count(count: int) -> None:
    if count == 0:
        raise FaultError("There are no tasks.", "List at least one.", ("tasks",))
    if count > limits.TASKS:
        raise FaultError(
            f"There are {count:,} tasks, and the limit is {limits.TASKS:,}.",
            "Split the line into parts.",
            ("tasks",),
        )


def check_tasks(tasks: Sequence[Task]) -> None:
    ids = ((task.id, ("tasks", index, "id")) for index, task in enumerate(tasks))
    require_distinct("task id", ids, "Give each task an id of its own.")
    _check_precedence(tasks)
    _check_operation_ids(tasks)
    if any(operation.after for task in tasks for operation in task.operations):
        _check_awaited(tasks)
        _check_waits_end(tasks)


def operations_of(tasks: Sequence[Task]) -> Iterator[tuple[_Position, Operation]]:
    for index, task in enumerate(tasks):
        for route, operations in enumerate(task.routes):
            for step, operation in enumerate(operations):
                yield _Position(index, route, step), operation


def _check_precedence(tasks: Sequence[Task]) -> None:
    index = {task.id: position for position, task in enumerate(tasks)}
    for position, task in enumerate(tasks):
        for before, path in with_paths(task.after, ("tasks", position, "after")):
            require_known("predecessor", before, index, path)
    loop = _find_loop({task.id: task.after for task in tasks}, goals=index)
    if loop:
        first = index[loop[0]]
        raise FaultError(
            f"The precedence runs in a loop: {_spell([quote(id) for id in loop])}.",
            "Remove one of these predecessors.",
            ("tasks", first, "after", tasks[first].after.index(loop[-1])),
        )


def _check_operation_ids(tasks: Sequence[Task]) -> None:
    places: dict[str, _Position] = {}
    for position, operation in operations_of(tasks):
        if operation.id is None:
            continue
        other = places.get(operation.id)
        if other and (other.task != position.task or other.route == position.route):
            raise FaultError(
                f"The operation id {quote(operation.id)} appears twice.",
                "Rename one: only different routes of one task may share an id.",
                (*position.path, "id"),
            )
        places[operation.id] = position


def _check_awaited(tasks: Sequence[Task]) -> None:
    owners = operation_owners(tasks)
    for position, operation in operations_of(tasks):
        for before, path in with_paths(operation.after, (*position.path, "after")):
            require_known("operation id", before, owners, path)
            if owners[before] == tasks[position.task].id:
                raise FaultError(
                    f"The operation waits for {quote(before)} of its own task.",
                    "Remove the wait: a task's operations run in the order listed.",
                    path,
                )


def _check_waits_end(tasks: Sequence[Task]) -> None:
    """A loop is a mistake only if no choice of routes gets round it."""
    needs = _event_needs(tasks)
    either = {event for event in needs if not isinstance(event, _Position)}
    loop = _find_loop(needs, [("task", task.id) for task in tasks], either)
    steps = [event for event in loop if isinstance(event, _Position)]
    if steps:
        first = steps.index(min(steps))
        steps = steps[first:] + steps[:first]
        names = [f"{quote(tasks[at.task].id)} operation {at.step + 1}" for at in steps]
        waiting = next(at for at in steps if tasks[at.task].routes[at.route][at.step].after)
        raise FaultError(
            f"These operations wait for each other and can never run: {_spell(names)}.",
            "Remove one 'after' on this loop.",
            (*waiting.path, "after"),
        )


def _event_needs(tasks: Sequence[Task]) -> dict[_Event, list[_Event]]:
    """An operation needs all of its list. A task or a wait ends by any one route."""
    needs: dict[_Event, list[_Event]] = {}
    for at, operation in operations_of(tasks):
        needs[at] = [("operation", id) for id in operation.after]
        if at.step:
            needs[at].append(at._replace(step=at.step - 1))
        else:
            needs[at] += [("task", id) for id in tasks[at.task].after]
    for index, task in enumerate(tasks):
        ends = [_Position(index, r, len(route) - 1) for r, route in enumerate(task.routes)]
        needs["task", task.id] = list(ends)
        for route, operations in enumerate(task.routes):
            for step, operation in enumerate(operations):
                if operation.id is not None:
                    ways = needs.setdefault(("operation", operation.id), list(ends))
                    ways[route] = _Position(index, route, step)
    return needs


def _find_loop(
    needs: Mapping[_Node, Sequence[_Node]], goals: Iterable[_Node], either: Collection[_Node] = ()
) -> list[_Node]:
    """A loop that keeps a goal from being reached, each node before the one that needs it."""
    reached = _reachable(needs, either)
    node = next((goal for goal in goals if goal not in reached), None)
    if node is None:
        return []
    trail: dict[_Node, int] = {}
    while node not in trail:
        trail[node] = len(trail)
        node = next(before for before in needs[node] if before not in reached)
    return [node, *reversed(list(trail)[trail[node] + 1 :])]


def _reachable(needs: Mapping[_Node, Sequence[_Node]], either: Collection[_Node]) -> set[_Node]:
    """A node is reached after all that it needs; one in `either`, after the first."""
    missing = {node: 1 if node in either else len(before) for node, before in needs.items()}
    followers = defaultdict(list)
    for node, before in needs.items():
        for other in before:
            followers[other].append(node)
    reached = [node for node, count in missing.items() if count == 0]
    for node in reached:
        for follower in followers[node]:
            missing[follower] -= 1
            if missing[follower] == 0:
                reached.append(follower)
    return set(reached)


def _spell(loop: list[str]) -> str:
    if len(loop) > _LONGEST_LOOP:
        half = _LONGEST_LOOP // 2
        loop = [*loop[:half], f"({len(loop) - 2 * half} more)", *loop[-half:]]
    return " -> ".join([*loop, loop[0]])
