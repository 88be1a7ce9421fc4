"""A result as plain JSON values, and back. The keys are the dataclasses' fields."""

import json
import math
import reprlib
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from twin.model.comparison import Comparison
from twin.model.errors import InputError
from twin.model.results import Result, StationResult

_hints = cache(get_type_hints)
_Saved = TypeVar("_Saved", Result, Comparison)


def to_dict(result: Result | Comparison) -> dict[str, Any]:
    """What was not computed is left out. What was computed and has no value is null."""
    return {"format": result.format} | _encode_record(result)


def from_dict(data: dict[str, Any]) -> Result:
    """The inverse of `to_dict`. It passes over unknown keys, which a later version may add."""
    return _read(data, Result)


def _read(data: dict[str, Any], kind: type[_Saved]) -> _Saved:
    if data.get("format") != Result.format:
        raise InputError(f"This is not a result in format {Result.format}.", "Run the line again.")
    try:
        result: _Saved = _decode(data, kind)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"This result is damaged: {error}.", "Run the line again.") from error
    return result


def read_result(path: Path) -> Result | Comparison:
    remedy = "Give the .json file that lies beside a line's report."
    try:
        data = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}.", remedy, str(path)) from None
    except (ValueError, RecursionError):
        raise InputError("This is not JSON.", remedy, str(path)) from None
    if not isinstance(data, dict) or not data.keys() & {"verdict", "variants"}:
        raise InputError("This is not a result of twin.", remedy, str(path))
    try:
        return from_dict(data) if "verdict" in data else _read(data, Comparison)
    except InputError as error:
        raise InputError(error.cause, error.remedy, str(path)) from None


def _encode_record(record: Any) -> dict[str, Any]:
    computed = _computed_times(record)
    return {
        field.name: _encode(value)
        for field in fields(record)
        if (value := getattr(record, field.name)) is not None
        or field.default is MISSING
        or field.name in computed
    }


def _computed_times(record: object) -> tuple[str, ...]:
    """The times that phase 2 answers even when the answer is that there is none."""
    if isinstance(record, StationResult) and record.proven is not None:
        return ("best_time", "worst_time")
    if isinstance(record, Result) and any(map(_computed_times, record.stations or ())):
        return ("cycle_time",)
    return ()


def _encode(value: object) -> object:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return _encode_number(float(value))
    if isinstance(value, tuple | list):
        return [_encode(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _encode(item) for key, item in value.items()}
    return _encode_record(value)


def _encode_number(number: float) -> float | None:
    if not math.isfinite(number):
        return None
    return int(number) if number.is_integer() else number


def _decode(value: Any, kind: Any) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        if value is None and NoneType in parts:
            return None
        return _decode(value, next((part for part in parts if _fits(value, part)), parts[0]))
    if not _fits(value, kind):
        raise TypeError(f"{reprlib.repr(value)} is of the wrong kind")
    if origin is tuple:
        return tuple(_decode(item, parts[0]) for item in value)
    if origin is Mapping:
        return {key: _decode(item, parts[1]) for key, item in value.items()}
    if isinstance(kind, type) and is_dataclass(kind):
        for field in fields(kind):
            if field.default is field.default_factory is MISSING and field.name not in value:
                raise ValueError(f"the key {field.name!r} is missing")
        known = (item for item in _hints(kind).items() if item[0] in value)
        return kind(**{name: _decode(value[name], hint) for name, hint in known})
    if kind is float:
        return math.nan if value is None else float(value)
    return value


def _fits(value: Any, kind: Any) -> bool:
    if get_origin(kind) is Literal:
        return value in get_args(kind)
    if get_origin(kind) is tuple:
        return isinstance(value, list)
    if kind is float:
        return isinstance(value, int | float | None)
    return isinstance(value, dict if is_dataclass(kind) else get_origin(kind) or kind)
