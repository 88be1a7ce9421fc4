"""A cell that holds YAML: a distribution, or a list whose ids would not survive plain commas."""

from typing import Any

from twin.model.errors import InputError
from twin.readers.faults import FaultError
from twin.readers.scenario.parsing import parse_value


def nested_value(text: str) -> Any:
    try:
        return parse_value(text)
    except InputError as error:
        raise FaultError(error.cause, error.remedy) from None


def exact_list(text: str) -> list[str] | None:
    if not (text.startswith("[") and text.endswith("]")):
        return None
    try:
        items = parse_value(text)
    except InputError:
        return None
    flat = isinstance(items, list) and all(isinstance(item, str) for item in items)
    return list(map(str, items)) if flat else None
