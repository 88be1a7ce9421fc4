"""A line of the comparison: the base, or a variant."""

from collections.abc import Iterator
from dataclasses import dataclass

from twin.model.comparison import Comparison, VariantResult
from twin.model.flow import Estimate
from twin.model.results import Result
from twin.model.units import format_number
from twin.report import wording
from twin.report.findings.standing import (
    Standing,
    contradictions,
    exceeds,
    line_size,
    line_standing,
    pace,
    takt,
)

_EFFECTS = {"unclear": "no clear difference", "same": "the same", "better": "more", "worse": "less"}
_LONGEST_LABEL = 120


@dataclass(frozen=True)
class Row:
    variant: VariantResult
    is_base: bool = False

    @property
    def name(self) -> str:
        return self.variant.name

    @property
    def label(self) -> str:
        """A grid's names often differ only at their ends, so a long one loses its middle."""
        half = _LONGEST_LABEL // 2
        name = self.name
        return name if len(name) <= _LONGEST_LABEL else f"{name[:half]}...{name[-half:]}"

    @property
    def result(self) -> Result:
        return self.variant.result

    @property
    def station_count(self) -> int | None:
        return line_size(self.result.stations) if self.result.stations else None

    @property
    def cycle_time(self) -> float | None:
        """The one that is held against the takt."""
        return pace(self.result)

    @property
    def standing(self) -> Standing | None:
        if contradictions(self.result):
            return "in doubt"
        return line_standing(self.result.stations) if self.result.stations else None

    @property
    def output(self) -> Estimate | None:
        return self.result.simulation.throughput_per_hour if self.result.simulation else None

    @property
    def assignment(self) -> str:
        if self.is_base or not self.result.stations:
            return ""
        moves = wording.count(len(self.variant.moves), "move")
        words = {"kept": "kept", "edited": f"{moves} by hand", "rebalanced": f"rebalanced, {moves}"}
        return words[self.variant.assignment]

    @property
    def is_clear(self) -> bool:
        """Whether it has a difference from the base that is worth showing."""
        return self.variant.buildable and self.variant.effect in ("better", "worse")

    @property
    def effect(self) -> str:
        if not (self.is_base or self.variant.buildable):
            return "cannot be built"
        return _EFFECTS[self.variant.effect] if self.variant.effect else ""

    @property
    def gain(self) -> str:
        """In parts per hour."""
        gain = self.variant.difference
        return _signed(gain.mean, gain) if gain else ""

    @property
    def gain_interval(self) -> str:
        gain = self.variant.difference
        if gain is None or gain.low == gain.high:
            return ""
        return f"{_signed(gain.low, gain)} to {_signed(gain.high, gain)}"

    @property
    def falls_short(self) -> bool:
        """Of its target, although its cycle time does not show it."""
        slow = exceeds(self.cycle_time or 0, takt(self.result))
        return self.result.verdict in ("misses", "undecided") and not slow

    @property
    def trouble(self) -> str | None:
        """Why its figures are missing, or cannot be taken at face value."""
        if found := contradictions(self.result):
            return f"Contradiction. {found[0].message}"
        if problems := self.result.problems:
            more = f" ({len(problems)} problems in all)" * (len(problems) > 1)
            return f"It cannot be built{more}. {problems[0].message}"
        if self.variant.status == "search cut off":
            return "A limit ended the search, so a better line may exist."
        if self.variant.status == "cut off" and self.result.stations:
            return "A limit cut it short, so its figures are incomplete."
        return None if self.output else self.result.reason


def rows(comparison: Comparison) -> Iterator[Row]:
    base = VariantResult("base", comparison.base, comparison.base_status, "kept", {})
    yield Row(base, is_base=True)
    yield from map(Row, comparison.variants)


def _signed(value: float, gain: Estimate) -> str:
    """A figure and its bounds get the same decimals, but none that hides which side of 0 it is."""
    decimals = len(f"{max(abs(gain.low), abs(gain.high)):#.3g}".partition("e")[0].split(".")[1])
    text = f"{abs(value):.{decimals if abs(value) < 1000 else 0}f}"
    if not float(text):
        text = format_number(abs(value), 1)
    return f"{'+' if value > 0 else '−' if value < 0 else ''}{text}"
