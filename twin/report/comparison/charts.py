"""The marks of the comparison's charts: differences from the base, and a curve."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from twin.model.comparison import Comparison
from twin.model.flow import Estimate
from twin.model.units import format_number
from twin.report.charts.axis import Axis
from twin.report.comparison.rows import Row, rows
from twin.report.findings.standing import takt

_QUANTITY = re.compile(r"([-+]?[0-9]{1,15}(?:\.[0-9]+)?)\s*(%|[A-Za-z]*)")
_MOST_SERIES = 6
_FEWEST_POINTS = 3


@dataclass(frozen=True)
class Point:
    x: float
    y: Estimate
    name: str
    label: str = ""


@dataclass(frozen=True)
class Curve:
    """`series` are by name, each from left to right. `level` is a height to compare with.
    An axis that counts has ticks at whole numbers only."""

    heading: str
    lead: str
    x_title: str
    y_title: str
    series: dict[str, list[Point]]
    level: float | None = None
    level_name: str = "base"

    @property
    def points(self) -> list[Point]:
        return [point for points in self.series.values() for point in points]

    @property
    def x_axis(self) -> Axis:
        return around(point.x for point in self.points)

    @property
    def y_axis(self) -> Axis:
        ends = [end for point in self.points for end in (point.y.low, point.y.high)]
        return around(ends if self.level is None else [*ends, self.level], margin=0.12)

    def ticks(self, axis: Axis, values: Iterable[float]) -> list[tuple[float, str]]:
        """Whole values get no ticks between them."""
        whole = all(float(value).is_integer() for value in values)
        ticks = axis.ticks(7)
        return [tick for tick in ticks if not whole or "." not in tick[1]] or ticks


def around(values: Iterable[float], margin: float = 0.06) -> Axis:
    low, *_, high = sorted([*values] * 2)
    room = margin * ((high - low) or abs(high) or 1)
    return Axis(high + room, low - room)


def gain_axis(comparison: Comparison) -> Axis:
    gains = (variant.difference for variant in comparison.variants if variant.buildable)
    return around([0, *(end for gain in gains if gain for end in (gain.low, gain.high))])


def curve(comparison: Comparison) -> Curve | None:
    lines = [row for row in rows(comparison) if row.output and row.variant.buildable]
    unit = comparison.unit
    found = " that was found" * bool(comparison.unfinished)
    if comparison.study == "demand" and (lines := [row for row in lines if not row.is_base]):
        lead = f"The shortest checked cycle{found} on the fewest stations. Labels are demands."
        titles = f"Cycle time, {unit}", "Stations"
        return Curve("Stations against cycle time", lead, *titles, {"": _by_demand(lines)})
    if comparison.study == "moves" and lines:
        points = list(map(_by_moves, lines))
        lead = f"The shortest checked cycle{found} with at most so many tasks moved from the base."
        titles = "Tasks moved, at most", f"Cycle time, {unit}"
        level = takt(comparison.base)
        return Curve("Cycle time against moves", lead, *titles, {"": points}, level, "takt")
    return None if comparison.study else _swept(comparison, [r for r in lines if not r.is_base])


def _exactly(value: float | None) -> Estimate:
    return Estimate(*[value or 0] * 3)


def _by_moves(row: Row) -> Point:
    cycle = _exactly(row.cycle_time)
    return Point(row.variant.max_moves or 0, cycle, row.name, format_number(cycle.mean, 4))


def _by_demand(lines: Sequence[Row]) -> list[Point]:
    """Demands that share a line share a point."""
    demands: dict[tuple[float, int], list[str]] = {}
    for row in lines:
        place = row.cycle_time or 0, row.station_count or 0
        demands.setdefault(place, []).append(row.name.removeprefix("demand "))
    return [
        Point(cycle, _exactly(size), f"demand {', '.join(names)}", _first_to_last(names))
        for (cycle, size), names in sorted(demands.items())
    ]


def _first_to_last(names: Sequence[str]) -> str:
    return " to ".join(dict.fromkeys((names[0], names[-1])))


def _swept(comparison: Comparison, lines: Sequence[Row]) -> Curve | None:
    """Output against the number with the most values, if all variants change the same paths."""
    if len({tuple(row.variant.changes) for row in lines}) != 1:
        return None
    axes = {
        path: numbers
        for path in lines[0].variant.changes
        if (numbers := _numbers([row.variant.changes[path] for row in lines]))
    }
    if not axes:
        return None
    path = max(axes, key=lambda path: len(set(axes[path][0])))
    (values, unit), series = axes[path], dict[str, list[Point]]()
    for x, row in sorted(zip(values, lines, strict=True), key=lambda pair: pair[0]):
        others = (f"{key}={text}" for key, text in row.variant.changes.items() if key != path)
        point = Point(x, row.output or _exactly(None), row.name)
        series.setdefault(", ".join(others), []).append(point)
    if len(series) > _MOST_SERIES or len(set(values)) < _FEWEST_POINTS:
        return None
    base = comparison.base.simulation
    return Curve(
        "Output over the sweep",
        "Each variant's simulated output, with its own 95 % interval.",
        f"{path}, {unit}" if unit else path,
        "Parts/h",
        series,
        base.throughput_per_hour.mean if base else None,
    )


def _numbers(texts: Sequence[str]) -> tuple[list[float], str] | None:
    """With their unit, if all are numbers in the same one."""
    found = [match for text in texts if (match := _QUANTITY.fullmatch(text))]
    if len(found) < len(texts) or len({match[2] for match in found}) > 1:
        return None
    return [float(match[1]) for match in found], found[0][2]
