"""The entries under `tasks`, with a variant for each product where products differ."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from twin.model.products import Mix
from twin.model.tasks import Category, Operation, Task
from twin.model.times import Fixed
from twin.readers.categories import categories
from twin.readers.faults import FaultError, KeyPath, listing, quote, require_known
from twin.readers.integrity import check_tasks
from twin.readers.scenario.products import loaded
from twin.readers.scenario.schema import OperationEntry, TaskEntry
from twin.readers.scenario.times import as_time

_NO_TIME = Fraction(0)


def build_tasks(
    entries: Sequence[TaskEntry], mix: Mix | None
) -> tuple[tuple[Task, ...], list[str]]:
    """The tasks, and notes on how they were read."""
    meanings, notes = categories([entry.category for entry in entries])
    tasks = tuple(
        _task(entry, meaning, mix, ("tasks", index))
        for index, (entry, meaning) in enumerate(zip(entries, meanings, strict=True))
    )
    check_tasks(tasks)
    if averaged := [entry.id for entry in entries if _has_unused_spread(entry)]:
        note = "Where a task has operations, only the mean of its 'time' is used"
        notes.append(f"{note}: {listing(averaged)}.")
    return tasks, notes


def _has_unused_spread(entry: TaskEntry) -> bool:
    times = [entry.time, *entry.times.values()]
    return bool(entry.ways) and not all(isinstance(time, Fraction | None) for time in times)


def _task(entry: TaskEntry, category: Category | None, mix: Mix | None, path: KeyPath) -> Task:
    named = list(_named_products(entry, path))
    for name, place in named:
        if mix is None:
            cause = f"Task {quote(entry.id)} names the product {quote(name)}, but none is listed."
            raise FaultError(cause, "Add 'products: [A, B]' to the scenario.", place)
        require_known("product", name, mix.products, place)
    if mix is None or not named:
        return _variant(entry, category, "")
    every = [_variant(entry, category, product) for product in mix.products]
    variants = tuple(
        variant if _applies(entry, product, variant) else None
        for product, variant in zip(mix.products, every, strict=True)
    )
    if not any(variants) or len(set(variants)) == 1:
        return every[0]
    longest = max(filter(None, variants), key=lambda variant: variant.time)
    return loaded(replace(longest, variants=variants), mix)


def _named_products(entry: TaskEntry, path: KeyPath) -> Iterator[tuple[str, KeyPath]]:
    yield from ((name, (*path, "times", name)) for name in entry.times)
    yield from ((name, (*path, "products")) for name in entry.products)
    for route, operations in enumerate(entry.ways):
        for step, operation in enumerate(operations):
            for name in (*operation.times, *operation.modes):
                yield name, (*path, "routes", route, step)


def _applies(entry: TaskEntry, product: str, variant: Task) -> bool:
    if entry.products and product not in entry.products:
        return False
    if entry.times:
        return variant.time > 0
    by_product = any(operation.times for route in entry.ways for operation in route)
    return not by_product or any(operation.time.mean for operation in variant.operations)


def _variant(entry: TaskEntry, category: Category | None, product: str) -> Task:
    after, name = tuple(dict.fromkeys(entry.after)), entry.name or None
    stated = entry.times.get(product, _NO_TIME) if entry.times else entry.time
    time = None if stated is None else as_time(stated)
    routes = tuple(tuple(_operation(each, product) for each in route) for route in entry.ways)
    if time and not routes:
        task = Task.manual(entry.id, time, after, name)
    else:
        coarse = time.mean if time else sum((op.time.mean for op in routes[0]), _NO_TIME)
        task = Task(entry.id, coarse, routes, after, name)
    return replace(
        task,
        attributes=tuple(entry.attributes.items()),
        tools=tuple(dict.fromkeys(entry.tools)),
        category=category,
    )


def _operation(entry: OperationEntry, product: str) -> Operation:
    """One that does not apply to the product stays, but takes no time, mode or cost."""
    operation = Operation(
        machine=entry.machine,
        time=as_time(entry.times.get(product, _NO_TIME) if entry.time is None else entry.time),
        mode=entry.modes.get(product, entry.mode),
        cost=entry.cost,
        id=entry.id,
        after=tuple(dict.fromkeys(entry.after)),
        name=entry.name or None,
    )
    if entry.times and not operation.time.mean:
        return replace(operation, time=Fixed(_NO_TIME), mode=None, cost=Fraction(0))
    return operation
