"""Processes: sequences of tasks, which tell the planner what is due."""

from collections.abc import Iterator, Sequence

import networkx as nx

from twin.automata.names import comment
from twin.automata.network import Edge, Location, Template
from twin.check.templates.symbols import Symbols, in_turn
from twin.check.workload import Job, Workload
from twin.model.outcomes import Transformation
from twin.model.precedence import precedence_graph, topological_order
from twin.model.tasks import Task

_FINISHED = "finished"


def sequences(work: Workload, transformation: Transformation) -> list[list[Task]]:
    """The tasks of each process. The reduced transformation keeps one order out of all."""
    if transformation == "reduced":
        return [topological_order(tasks) for tasks in work.products if tasks]
    return minimum_path_cover(work.tasks)


def minimum_path_cover(tasks: Sequence[Task]) -> list[list[Task]]:
    """Each arc of a maximum matching from tasks to their successors joins two paths."""
    count = len(tasks)
    number = {task.id: position for position, task in enumerate(tasks)}
    split: nx.Graph[int] = nx.Graph()
    split.add_nodes_from(range(2 * count))
    split.add_edges_from((number[a], count + number[b]) for a, b in precedence_graph(tasks).edges)
    matching = nx.bipartite.hopcroft_karp_matching(split, top_nodes=range(count))
    paths = [[head] for head in range(count) if count + head not in matching]
    for path in paths:
        while path[-1] in matching:
            path.append(matching[path[-1]] - count)
    return [[tasks[position] for position in path] for path in paths]


def process_template(symbols: Symbols, path: Sequence[Task]) -> Template:
    waiting = [symbols.names.fresh(task.id, "before_") for task in path]
    locations = [Location(_FINISHED, _FINISHED)]
    begin = in_turn([*_set_flags_back(symbols, path), *_set_due(symbols, path[0], "true")])
    product = next(p for p, tasks in enumerate(symbols.work.products) if path[0] in tasks)
    edges = [Edge(_FINISHED, waiting[0], sync=f"begin[{product}]?", update=begin)]
    for task, entry, exit, following in zip(
        path, waiting, [*waiting[1:], _FINISHED], [*path[1:], None], strict=True
    ):
        locations.append(Location(entry, entry, comment=comment(task.label)))
        for route in symbols.work.routes[task.id]:
            for job, next_job in zip(route, [*route[1:], None], strict=True):
                wait, run = f"wait_{symbols.job[job]}", f"run_{symbols.job[job]}"
                if not job.is_first:
                    locations.append(Location(wait, wait))
                locations.append(Location(run, run))
                edges.append(_start(symbols, job, entry if job.is_first else wait, run))
                if next_job is None:
                    target, updates = exit, list(_end_task(symbols, task, following))
                else:
                    name = symbols.job[next_job]
                    target, updates = f"wait_{name}", [f"due[{name}] = true"]
                updates += [f"{flag} = true" for flag in symbols.releases[job]]
                sync = f"stop[{symbols.job[job]}]?"
                edges.append(Edge(run, target, sync=sync, update=in_turn(updates)))
    name = symbols.names.fresh(path[0].id, "Process_")
    return Template(name, tuple(locations), _FINISHED, tuple(edges))


def _start(symbols: Symbols, job: Job, source: str, target: str) -> Edge:
    name, units = symbols.job[job], symbols.work.pool(job).units
    updates = [f"due[{name}] = false"]
    if job.is_first:
        lock = "locked = true" if symbols.work.sequential else ""
        updates = [*_set_due(symbols, job.task, "false"), lock]
    select, unit = (f"u : int[0,{units - 1}]", "u") if units > 1 else ("", "0")
    return Edge(source, target, select, sync=f"start[{name}][{unit}]?", update=in_turn(updates))


def _end_task(symbols: Symbols, task: Task, following: Task | None) -> Iterator[str]:
    yield "tasks_ended++"
    if symbols.work.sequential:
        yield "locked = false"
    if task.id in symbols.done:
        yield f"{symbols.done[task.id]} = true"
    if following is not None:
        yield from _set_due(symbols, following, "true")


def _set_due(symbols: Symbols, task: Task, value: str) -> Iterator[str]:
    """All of a task's routes are on offer until one of them starts."""
    return (f"due[{symbols.job[route[0]]}] = {value}" for route in symbols.work.routes[task.id])


def _set_flags_back(symbols: Symbols, path: Sequence[Task]) -> list[str]:
    flags = [symbols.done[task.id] for task in path if task.id in symbols.done]
    jobs = [job for task in path for route in symbols.work.routes[task.id] for job in route]
    flags += [flag for job in jobs for flag in symbols.releases[job]]
    return [f"{flag} = false" for flag in dict.fromkeys(flags)]
