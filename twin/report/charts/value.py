"""How the work content splits into value added, necessary work and waste."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from twin.model.results import TaskResult
from twin.model.tasks import Category

TITLES: dict[Category | None, str] = {
    "value-added": "adds value",
    "necessary": "necessary, adds no value",
    "waste": "waste",
    None: "not classified",
}


@dataclass(frozen=True)
class Portion:
    """`share` and `before` are shares of the work content."""

    category: Category | None
    title: str
    time: float
    share: float
    before: float


def split(tasks: Sequence[TaskResult]) -> list[Portion]:
    """Empty if no task has a category."""
    total, before, portions = sum(task.time for task in tasks), 0.0, []
    if not total or not any(task.category for task in tasks):
        return []
    for category, title in TITLES.items():
        if time := sum(task.time for task in tasks if task.category == category):
            portions.append(Portion(category, title, time, time / total, before))
            before += time / total
    return portions


def added_share(ids: Sequence[str], tasks: Mapping[str, TaskResult]) -> float:
    portions = split([tasks[id] for id in ids if id in tasks])
    return sum(portion.share for portion in portions if portion.category == "value-added")


def largest_waste(tasks: Sequence[TaskResult], limit: int = 5) -> list[TaskResult]:
    waste = (task for task in tasks if task.category == "waste")
    return sorted(waste, key=lambda task: -task.time)[:limit]
