"""The values of a change: lists, ranges, percentages, and times multiplied by a factor."""

import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from twin.readers import limits
from twin.readers.document import Null
from twin.readers.faults import FaultError, quote
from twin.readers.numbers import Numbers, number_text
from twin.readers.scenario.parsing import NULLS
from twin.readers.scenario.values import scalar
from twin.readers.scenario.writing import text_of

MOST_VARIANTS = 1_000

_NUMBER = r"[0-9]{1,15}(?:\.[0-9]{1,15})?"
_END = rf"\s*([-+]?{_NUMBER})\s*(%|[A-Za-z]*)\s*"
_RANGE = re.compile(rf"{_END}\.\.{_END}(?::{_END})?")
_PERCENTAGE = re.compile(rf"([-+]?)({_NUMBER})\s*%")
_UNIT = re.compile(r"(?<=[\d.])\s*([^\W\d_]+)\Z")


def too_many(count: int) -> FaultError:
    cause = f"These are {count:,} variants, and the limit is {MOST_VARIANTS:,}."
    return FaultError(cause, "Take larger steps, or fewer values.")


def alternatives(given: object) -> list[Any]:
    """From text such as "0,2,5..20:5", from several Python values, or from a single one."""
    if isinstance(given, str):
        return [value for item in _items(given) for value in _range(item) or [_value(item)]]
    if isinstance(given, Iterable) and not isinstance(given, Mapping):
        if values := [plain(value) for value in given]:
            return values
        raise FaultError("No value is given.", "List one or more.")
    return [plain(given)]


def plain(value: object) -> Any:
    """As a document holds it."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return Null("null") if value is None or text_of(value) in NULLS else text_of(value)


def written(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {written(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(written, value)) + "]"
    return "null" if isinstance(value, Null) else text_of(value)


def percentage(value: Any) -> Fraction | None:
    """The factor that "+20%" or "-10%" stands for. None for any other kind of value."""
    match = _PERCENTAGE.fullmatch(value.strip().replace("−", "-")) if type(value) is str else None
    if match is None:
        return None
    if not match[1]:
        share = number_text(Fraction(match[2]) / 100)
        remedy = f"Write +{value} or -{value} for a change, or {share} for the number itself."
        raise FaultError(f"{quote(value)} has no sign.", remedy)
    factor = 1 + Fraction(match[1] + match[2]) / 100
    if factor < 0:
        raise FaultError(f"{quote(value)} is less than nothing.", "Go no lower than -100%.")
    return factor


def scaled(value: Any, factor: Fraction) -> Any:
    """A number, or a time in any of its forms. A unit and a distribution's name stay."""
    if isinstance(value, dict):
        return {
            key: item if key == "distribution" else scaled(item, factor)
            for key, item in value.items()
        }
    if isinstance(value, list):
        return [scaled(item, factor) for item in value]
    if isinstance(value, Null):
        return value
    digits, *unit = _UNIT.split(scalar(value))
    return " ".join([number_text(Numbers().number(digits) * factor), *unit]).rstrip()


def _items(text: str) -> Iterator[str]:
    """Commas within brackets belong to a value."""
    depth, start = 0, 0
    for at, character in enumerate(text):
        depth += (character in "[{") - (character in "]}")
        if depth > limits.NESTING:
            cause = f"The nesting is deeper than the limit of {limits.NESTING} levels."
            raise FaultError(cause, "Check for brackets that are left open.")
        if character == "," and not depth:
            yield text[start:at].strip()
            start = at + 1
    yield text[start:].strip()


def _value(text: str) -> Any:
    if not text:
        raise FaultError("A value is missing.", "Write PATH=V1,V2, and null for no value.")
    if text[0] not in "[{":
        return plain(text)
    yaml = YAML(typ="base", pure=True)
    try:
        if not any(isinstance(event, events.AliasEvent) for event in yaml.parse(text)):
            return plain(yaml.load(text))
    except YAMLError:
        pass
    raise FaultError(f"{quote(text)} cannot be read.", "Write it like [a, b] or {min: 4, max: 6}.")


def _range(text: str) -> list[str]:
    match = _RANGE.fullmatch(text)
    if match is None:
        return []
    first, last, step = (Fraction(number or 1) for number in match.groups()[::2])
    units = set(filter(None, match.groups()[1::2]))
    if len(units) > 1 or step <= 0 or last < first:
        remedy = "Write FROM..TO or FROM..TO:STEP, upwards and in one unit."
        raise FaultError(f"{quote(text)} is not a range.", remedy)
    steps, rest = divmod(last - first, step)
    if rest:
        cause = f"Steps of {number_text(step)} miss the end of {quote(text)}."
        raise FaultError(cause, "Write FROM..TO:STEP with a step that fits.")
    if steps >= MOST_VARIANTS:
        raise too_many(steps + 1)
    unit = units.pop() if units else ""
    return [_with_unit(first + number * step, unit) for number in range(steps + 1)]


def _with_unit(number: Fraction, unit: str) -> str:
    if unit == "%":
        return f"{'+' * (number >= 0)}{number_text(number)}%"
    return f"{number_text(number)} {unit}".rstrip()
