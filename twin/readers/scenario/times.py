"""The ways to write a time: a number, a range or a distribution."""

from fractions import Fraction
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Tag, model_validator

from twin.model.times import (
    Empirical,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Normal,
    Range,
    Time,
    Triangular,
)
from twin.readers.faults import FaultError, require_known
from twin.readers.scenario.values import POSITIVE, Duration, Items, Section

_DISTRIBUTIONS = (
    "uniform",
    "triangular",
    "exponential",
    "lognormal",
    "gamma",
    "normal",
    "empirical",
)


class RangeEntry(Section):
    distribution: Literal["uniform"] = "uniform"
    min: Duration
    max: Duration

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min > self.max:
            raise FaultError("'min' is greater than 'max'.", "Swap them, or check their units.")
        return self

    def time(self) -> Time:
        return Range(self.min, self.max) if self.min < self.max else Fixed(self.min)


class TriangularEntry(Section):
    distribution: Literal["triangular"]
    min: Duration
    mode: Duration
    max: Duration

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.min <= self.mode <= self.max:
            raise FaultError("The three times are out of order.", "Keep min <= mode <= max.")
        return self

    def time(self) -> Time:
        return Triangular(self.min, self.mode, self.max) if self.min < self.max else Fixed(self.min)


class ExponentialEntry(Section):
    distribution: Literal["exponential"]
    mean: Annotated[Duration, POSITIVE]

    def time(self) -> Time:
        return Exponential(self.mean)


class LognormalEntry(Section):
    distribution: Literal["lognormal"]
    mean: Annotated[Duration, POSITIVE]
    sd: Duration

    def time(self) -> Time:
        return Lognormal(self.mean, self.sd) if self.sd else Fixed(self.mean)


class GammaEntry(Section):
    distribution: Literal["gamma"]
    mean: Annotated[Duration, POSITIVE]
    sd: Duration

    def time(self) -> Time:
        return Gamma(self.mean, self.sd) if self.sd else Fixed(self.mean)


class NormalEntry(Section):
    distribution: Literal["normal"]
    mean: Annotated[Duration, POSITIVE]
    sd: Duration

    @model_validator(mode="after")
    def _check(self) -> Self:
        if 3 * self.sd > self.mean:
            cause = "With 'sd' above a third of 'mean', a normal time would often be negative."
            raise FaultError(cause, "Use the distribution gamma or lognormal.")
        return self

    def time(self) -> Time:
        return Normal(self.mean, self.sd) if self.sd else Fixed(self.mean)


class EmpiricalEntry(Section):
    distribution: Literal["empirical"]
    values: Items[Duration]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.values:
            raise FaultError("This time has no values.", "List the observed times.")
        return self

    def time(self) -> Time:
        return Empirical(tuple(self.values)) if len(set(self.values)) > 1 else Fixed(self.values[0])


def _name_distribution(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if "distribution" not in value and value.keys() & {"mean", "sd", "mode", "values"}:
        remedy = f"Add 'distribution' with one of {', '.join(_DISTRIBUTIONS)}."
        raise FaultError("This time names no distribution.", remedy)
    name = str(value.get("distribution", "uniform")).strip().casefold()
    require_known("distribution", name, _DISTRIBUTIONS, ("distribution",))
    return value | {"distribution": name}


def _form(value: Any) -> str:
    return f"<{value['distribution'] if isinstance(value, dict) else 'number'}>"


TimeEntry = Annotated[
    Annotated[Duration, Tag("<number>")]
    | Annotated[RangeEntry, Tag("<uniform>")]
    | Annotated[TriangularEntry, Tag("<triangular>")]
    | Annotated[ExponentialEntry, Tag("<exponential>")]
    | Annotated[LognormalEntry, Tag("<lognormal>")]
    | Annotated[GammaEntry, Tag("<gamma>")]
    | Annotated[NormalEntry, Tag("<normal>")]
    | Annotated[EmpiricalEntry, Tag("<empirical>")],
    Discriminator(_form),
    BeforeValidator(_name_distribution),
]


def as_time(entry: TimeEntry) -> Time:
    return Fixed(entry) if isinstance(entry, Fraction) else entry.time()


def as_random_time(entry: TimeEntry) -> Time:
    """For failures and repairs, where a bare number is the mean of an exponential time."""
    return Exponential(entry) if isinstance(entry, Fraction) and entry else as_time(entry)


def _check_positive(entry: TimeEntry) -> TimeEntry:
    if as_time(entry).mean == 0:
        raise FaultError("This time cannot be 0.", "Give more than 0.")
    return entry


PositiveTimeEntry = Annotated[TimeEntry, AfterValidator(_check_positive)]
