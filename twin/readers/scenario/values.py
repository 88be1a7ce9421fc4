"""The kinds of value that a scenario file holds. Validation has a `Numbers` as its context."""

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from twin.readers.document import Null
from twin.readers.faults import FaultError, quote, require_known
from twin.readers.numbers import Numbers, number_text, parse_whole

_Item = TypeVar("_Item")
_Text = str | float | bool


class Section(BaseModel):
    """Keys and values. An optional key without a value is None, or else takes its default."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, data: Any) -> Any:
        if isinstance(data, Null):
            return {}
        if not isinstance(data, dict):
            return data
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        given = {}
        for key, value in data.items():
            if key not in fields:
                _explain_stray(key, value)
            require_known("key", key, fields, (key,))
            if not isinstance(value, Null) or fields[key].is_required():
                given[key] = value
            elif fields[key].default is None:
                given[key] = None
        return given

    def given(self) -> dict[str, Any]:
        """The keys that the file states, which are those that override a default."""
        return {name: getattr(self, name) for name in self.model_fields_set}


def _explain_stray(key: str, value: Any) -> None:
    """Within braces a comma ends the value, and what follows it becomes a key."""
    if isinstance(value, Null) and re.match(r"[0-9]", key):
        raise FaultError(
            f"{quote(key)} stands alone after a comma.",
            "Use a decimal point in numbers, and [brackets] around lists.",
            (key,),
        )


def scalar(value: Any) -> str:
    if isinstance(value, dict | list):
        raise FaultError("One value is expected here.", "Remove the list or keys, or use quotes.")
    written = number_text(value) if isinstance(value, Fraction) else str(value)
    text = unicodedata.normalize("NFC", written.strip())
    if not text:
        raise FaultError("A value is missing.", "Fill it in.")
    return text


def whole(least: int, most: int) -> PlainValidator:
    return PlainValidator(
        lambda value: parse_whole(scalar(value), least, most), json_schema_input_type=int
    )


def one_of(kind: str, *choices: str) -> BeforeValidator:
    def choose(value: Any) -> str:
        choice = scalar(value).casefold()
        require_known(kind, choice, choices)
        return choice

    return BeforeValidator(choose)


def _numeric(read: Callable[[Numbers, str], Fraction], written_as: Any) -> PlainValidator:
    def validate(value: Any, info: ValidationInfo[Numbers]) -> Fraction:
        return read(info.context, scalar(value))

    return PlainValidator(validate, json_schema_input_type=written_as)


def _positive(value: Fraction) -> Fraction:
    if value == 0:
        raise FaultError("This cannot be 0.", "Give more than 0.")
    return value


def _below_one(value: Fraction) -> Fraction:
    if value >= 1:
        raise FaultError("This is a share, and must be below 1.", "Write 0.02 for 2 %.")
    return value


def _flag(value: Any) -> bool:
    text = scalar(value).casefold()
    require_known("value", text, ("true", "false"))
    return text == "true"


def _label(value: Any) -> Any:
    return value if isinstance(value, list | dict) else str(value).strip()


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | dict) else [value]


class _OrOne:
    def __get_pydantic_json_schema__(self, core: Any, describe: Any) -> dict[str, Any]:
        listed = describe(core)
        return {"anyOf": [listed, listed["items"]]}


Id = Annotated[str, BeforeValidator(scalar, json_schema_input_type=_Text)]
Label = Annotated[str, BeforeValidator(_label, json_schema_input_type=_Text)]
Amount = Annotated[Fraction, _numeric(Numbers.number, float)]
Duration = Annotated[Fraction, _numeric(Numbers.time, float | str)]
Share = Annotated[Amount, AfterValidator(_below_one)]
Flag = Annotated[bool, BeforeValidator(_flag)]
POSITIVE = AfterValidator(_positive)

Items = Annotated[list[_Item], Field(fail_fast=True)]
OneOrMore = Annotated[list[_Item], Field(fail_fast=True), BeforeValidator(_listed), _OrOne()]
"""A list, whose brackets may be left out around a single value."""
