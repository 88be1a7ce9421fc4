"""Precedence between tasks, as graphs on their ids."""

from __future__ import annotations

from collections.abc import Sequence

import networkx as nx

from twin.model.tasks import Task


def precedence_graph(tasks: Sequence[Task]) -> nx.DiGraph[str]:
    """Arcs from each task to those that wait for its end. Tasks not given are left out."""
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(task.id for task in tasks)
    graph.add_edges_from(
        (before, task.id) for task in tasks for before in task.after if before in graph
    )
    return graph


def placement_graph(tasks: Sequence[Task]) -> nx.DiGraph[str]:
    """Arcs from each task to those that may not lie at an earlier station.

    Waits between operations count too. They can close a cycle, whose tasks share a station.
    """
    graph = precedence_graph(tasks)
    owners = operation_owners(tasks)
    graph.add_edges_from(
        (owners[before], task.id)
        for task in tasks
        for operation in task.operations
        for before in operation.after
        if before in owners
    )
    return graph


def operation_owners(tasks: Sequence[Task]) -> dict[str, str]:
    """The task that each operation id belongs to."""
    return {op.id: task.id for task in tasks for op in task.operations if op.id is not None}


def topological_order(tasks: Sequence[Task]) -> list[Task]:
    """Predecessors first, and otherwise the order given."""
    index = {task.id: position for position, task in enumerate(tasks)}
    order = nx.lexicographical_topological_sort(precedence_graph(tasks), key=index.__getitem__)
    return [tasks[index[id]] for id in order]
