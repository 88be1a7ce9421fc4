"""A shift and its breaks, and how they bear on a demand."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from twin.model.scenario import Break, Shift, Target
from twin.model.units import Unit, format_time
from twin.readers.faults import FaultError
from twin.readers.scenario.values import POSITIVE, Duration, Items, Section


class BreakEntry(Section):
    at: Duration
    duration: Annotated[Duration, POSITIVE]


class ShiftEntry(Section):
    length: Annotated[Duration, POSITIVE]
    breaks: Items[BreakEntry] = Field(default_factory=list)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for index, each in enumerate(self.breaks):
            if each.at + each.duration > self.length:
                remedy = "Give 'at' as the time from the start of the shift."
                raise FaultError("This break ends after the shift.", remedy, ("breaks", index))
        shift = self.shift()
        if any(one.at + one.duration > other.at for one, other in pairwise(shift.breaks)):
            raise FaultError("Two breaks overlap.", "Move or join them.", ("breaks",))
        if not shift.running_time:
            raise FaultError("The breaks fill the whole shift.", "Shorten them.", ("breaks",))
        return self

    def shift(self) -> Shift:
        in_order = sorted(self.breaks, key=lambda each: each.at)
        return Shift(self.length, tuple(Break(each.at, each.duration) for each in in_order))


def check_available_time(target: Target | None, shift: Shift | None, unit: Unit) -> None:
    """Whole shifts with their breaks left in would give a takt that is too long."""
    if target is None or target.available_time is None or shift is None:
        return
    shifts, rest = divmod(target.available_time, shift.length)
    if not rest and target.available_time % shift.running_time:
        raise FaultError(
            "'available_time' must leave the breaks out, but equals whole shifts with theirs.",
            f"Write {format_time(shifts * shift.running_time, unit, 12)}.",
            ("target", "available_time"),
        )
