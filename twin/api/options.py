"""The keyword arguments that the functions for lines share."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, TypedDict

File = str | os.PathLike[str]
Progress = Callable[[str], None]
Engine = Literal["builtin", "uppaal"]

TIME_LIMIT = 60.0


class Reading(TypedDict, total=False):
    """How to read a table, where the reader should not find out by itself."""

    sheet: str | None
    header_row: int | None
    columns: Mapping[str, str] | None
    unit: str | None
    precedence: File | None
    free_order: bool


class Options(Reading, total=False):
    """`cycle_time` (in the file's unit, or text with its own) and `stations` replace the file's
    whole target. `progress` is called with a line of text now and then. None means not given."""

    cycle_time: float | str | None
    stations: int | None
    max_copies: int | None
    mix: Mapping[str, float | str] | None
    balance_on: Literal["mean", "peak"] | None
    sequence: str | Sequence[str] | None
    seed: int | None
    time_limit: float | None
    jobs: int | None
    progress: Progress | None
