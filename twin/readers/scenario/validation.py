"""A document's data held against the schema, with pydantic's findings put in the user's terms."""

from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from twin.model.units import Unit
from twin.readers.faults import FaultError, quote
from twin.readers.integrity import check_task_count
from twin.readers.numbers import Numbers
from twin.readers.scenario.schema import Header, ScenarioFile
from twin.readers.scenario.values import Section

_Section = TypeVar("_Section", bound=Section)

_KEYS = "Keys with values are expected here.", "Write {key: value}, or one 'key: value' a line."
_WRONG_SHAPE = {
    "model_type": _KEYS,
    "dict_type": _KEYS,
    "list_type": ("A list is expected here.", "Write [a, b], or begin each item with '- '."),
    "string_type": ("Text is expected here.", "Put it in quotes."),
}


def validate(data: Any) -> tuple[ScenarioFile, Numbers]:
    if not isinstance(data, dict):
        raise FaultError("This is not a scenario.", "Begin with 'format: 1', then list 'tasks:'.")
    numbers = Numbers(unit_of(data))
    if isinstance(data.get("tasks"), list):
        check_task_count(len(data["tasks"]))
    return _validated(ScenarioFile, data, numbers), numbers


def unit_of(data: dict[str, Any]) -> Unit:
    first = {key: data[key] for key in Header.model_fields if key in data}
    return _validated(Header, first, Numbers()).unit


def _validated(section: type[_Section], data: dict[str, Any], numbers: Numbers) -> _Section:
    try:
        return section.model_validate(data, context=numbers)
    except ValidationError as error:
        raise _fault(error.errors(include_url=False)[0]) from None


def _fault(error: ErrorDetails) -> FaultError:
    # Tags in angle brackets name a branch of a union, not a key of the file.
    path = tuple(key for key in error["loc"] if not str(key).startswith("<"))
    if error["type"] == "missing":
        remedy = "Begin the file with 'format: 1'." if path == ("format",) else "Add it."
        return FaultError(f"The key {quote(str(path[-1]))} is missing.", remedy, path)
    fault = error.get("ctx", {}).get("error")
    if not isinstance(fault, FaultError):
        fault = FaultError(*_WRONG_SHAPE.get(error["type"], (f"{error['msg']}.", "Correct it.")))
    key = next((key for key in reversed(path) if isinstance(key, str)), None)
    cause = f"In {quote(key)}: {fault.cause}" if key and not fault.path else fault.cause
    return FaultError(cause, fault.remedy, path + fault.path)
