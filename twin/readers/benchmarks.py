"""The two formats of the line-balancing literature: .alb and .IN2. Both number tasks from 1."""

import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from twin.model.errors import InputError
from twin.model.tasks import Task
from twin.model.times import Fixed
from twin.readers import limits
from twin.readers.document import Document
from twin.readers.faults import FaultError, listing, located, quote, require_known
from twin.readers.integrity import check_tasks
from twin.readers.numbers import Numbers, number_text, parse_whole
from twin.readers.text import read_text

_COUNT, _TIMES, _ARCS = "number of tasks", "task times", "precedence relations"
_CYCLE, _STATIONS, _END = "cycle time", "number of stations", "end"
# The order strength follows from the arcs, so passing it over loses nothing.
_SECTIONS = {_COUNT, _TIMES, _ARCS, _CYCLE, _STATIONS, "order strength"}
_SEPARATOR = re.compile(r"[\s,;:]+")
_NO_UNIT = "The file states no unit of time, so seconds are assumed."

_Rows = dict[str, list[str]]
"""A section's numbers as written, by task."""


class _Line(NamedTuple):
    file: str
    number: int
    text: str

    @property
    def blamed(self) -> AbstractContextManager[None]:
        return located(self.file, f"line {self.number}")

    @property
    def fields(self) -> list[str]:
        return _SEPARATOR.split(self.text)

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, self.file, f"line {self.number}")

    def pair(self, example: str) -> list[str]:
        if len(self.fields) != 2:
            raise self.error(f"{quote(self.text)} is not a pair.", f"Write {example}.")
        return self.fields

    def whole(self, most: int) -> int:
        with self.blamed:
            return parse_whole(self.text, 1, most)


def read_in2(path: Path) -> Document:
    """The number of tasks, a time per line, and arcs up to "-1,-1". A remark may follow."""
    first, *lines = _lines(path)
    count = first.whole(limits.TASKS)
    end = next((i for i, line in enumerate(lines) if line.fields == ["-1", "-1"]), len(lines))
    found = next((i for i, line in enumerate(lines) if len(line.fields) > 1), len(lines))
    if found != count:
        raise first.error(
            f"{count} tasks are announced, but {found} times follow.",
            "Give one time per line, with a decimal point, and then the arcs.",
        )
    numbers = Numbers()
    times = {str(id): line for id, line in enumerate(lines[:count], start=1)}
    tasks = _tasks(times, lines[count:end], numbers)
    notes = [_NO_UNIT, *numbers.notes]
    if end == len(lines):
        notes.append("The end mark -1,-1 is missing: check that the file is complete.")
    elif any(all(map(str.isdigit, line.fields)) for line in lines[end + 1 :]):
        notes.append("Numbers after the end mark -1,-1 were left unused.")
    return Document({"format": "1", "tasks": [_entry(task) for task in tasks]}, path, tuple(notes))


def read_alb(path: Path) -> Document:
    """Sections that each begin with a heading in angle brackets."""
    sections = _sections(_lines(path))
    for required in (_COUNT, _TIMES):
        if required not in sections:
            raise InputError(f"The section <{required}> is missing.", "Add it.", str(path))
    numbers = Numbers()
    times = _numbered_times(sections[_TIMES][1:], _only_value(sections[_COUNT]))
    tasks = _tasks(times, sections.get(_ARCS, [])[1:], numbers)
    target = _target(sections, numbers)
    tables = {
        name: rows
        for name, (_, *lines) in sections.items()
        if name not in _SECTIONS and name != _END and (rows := _task_rows(lines, list(times)))
    }
    entries = [_entry(task) | _attributes(task, tables, numbers) for task in tasks]
    notes = (_NO_UNIT, *numbers.notes, *_section_notes(sections, tables))
    return Document({"format": "1", **target, "tasks": entries}, path, notes)


def _entry(task: Task) -> dict[str, Any]:
    entry = {"id": task.id, "time": number_text(task.time)}
    return {**entry, "after": list(task.after)} if task.after else entry


def _lines(path: Path) -> list[_Line]:
    # Only remarks can hold letters, so an assumed encoding is not worth a note.
    text, _ = read_text(path)
    lines = (_Line(str(path), n, line.strip()) for n, line in enumerate(text.split("\n"), start=1))
    return [line for line in lines if line.text]


def _sections(lines: Sequence[_Line]) -> dict[str, list[_Line]]:
    """Each section's lines, starting with its heading."""
    sections: dict[str, list[_Line]] = {}
    name = None
    for line in lines:
        if line.text.startswith("<") and line.text.endswith(">"):
            name = " ".join(line.text[1:-1].casefold().split())
            if name in sections:
                raise line.error(f"The section {quote(name)} appears twice.", "Keep one.")
        elif name is None:
            raise line.error("This stands outside any section.", f"Begin with <{_COUNT}>.")
        sections.setdefault(name, []).append(line)
    return sections


def _only_value(section: Sequence[_Line]) -> _Line:
    heading, *values = section
    if len(values) != 1:
        raise heading.error(f"The section has {len(values)} values.", "Give exactly one.")
    return values[0]


def _numbered_times(lines: Sequence[_Line], count: _Line) -> dict[str, _Line]:
    announced = count.whole(limits.TASKS)
    if len(lines) != announced:
        raise count.error(
            f"{announced} tasks are announced, but <{_TIMES}> has {len(lines)}.",
            "Correct the number, or complete the list.",
        )
    times = {}
    for line in lines:
        id, time = line.pair("a task and its time, like 3 12.5")
        if id in times:
            raise line.error(f"The task {quote(id)} appears twice.", "Give each task one time.")
        times[id] = line._replace(text=time)
    return times


def _tasks(times: dict[str, _Line], arcs: Sequence[_Line], numbers: Numbers) -> tuple[Task, ...]:
    after: dict[str, dict[str, _Line]] = {id: {} for id in times}
    for line in arcs:
        before, later = line.pair("an arc as two tasks, like 3,7")
        with line.blamed:
            require_known("task", before, times)
            require_known("task", later, times)
        after[later][before] = line
    tasks = tuple(
        Task.manual(id, Fixed(_time(line, numbers)), tuple(after[id])) for id, line in times.items()
    )
    try:
        check_tasks(tasks)
    except FaultError as loop:
        _, task, _, predecessor = loop.path
        arc = list(after[tasks[int(task)].id].values())[int(predecessor)]
        raise arc.error(loop.cause, loop.remedy) from None
    return tasks


def _time(line: _Line, numbers: Numbers) -> Fraction:
    with line.blamed:
        return numbers.number(line.text)


def _task_rows(lines: Sequence[_Line], ids: Sequence[str]) -> _Rows | None:
    """A section's numbers, if it has one row for each task: in order, or each led by its id.

    Commas mark pairs of tasks, which are no figures of one task.
    """
    rows = [line.text.split() for line in lines]
    if len(rows) != len(ids) or len({len(row) for row in rows}) != 1:
        return None
    if len(rows[0]) > 1 and {row[0] for row in rows} == set(ids):
        ids, rows = [row[0] for row in rows], [row[1:] for row in rows]
    if not all(_is_number(text) for row in rows for text in row):
        return None
    return dict(zip(ids, rows, strict=True))


def _is_number(text: str) -> bool:
    try:
        Numbers().number(text)
    except FaultError:
        return False
    return True


def _attributes(task: Task, tables: dict[str, _Rows], numbers: Numbers) -> dict[str, Any]:
    """Each is named after its section, and after its column where there are several."""
    attributes = {}
    for name, rows in tables.items():
        for column, text in enumerate(rows[task.id], start=1):
            key = name.replace(" ", "_") + f"_{column}" * (len(rows[task.id]) > 1)
            attributes[key] = number_text(numbers.number(text))
    return {"attributes": attributes} if attributes else {}


def _target(sections: dict[str, list[_Line]], numbers: Numbers) -> dict[str, Any]:
    if _STATIONS in sections:
        return {
            "target": {"stations": str(_only_value(sections[_STATIONS]).whole(limits.STATIONS))}
        }
    if _CYCLE not in sections:
        return {}
    line = _only_value(sections[_CYCLE])
    cycle_time = _time(line, numbers)
    if cycle_time == 0:
        raise line.error("The cycle time is 0.", "Give more than 0.")
    return {"target": {"cycle_time": number_text(cycle_time)}}


def _section_notes(sections: dict[str, list[_Line]], tables: dict[str, _Rows]) -> Iterator[str]:
    unused = [name for name in sections if name not in {*_SECTIONS, _END, *tables}]
    if unused:
        yield f"Sections left unused: {listing(unused)}."
    if _STATIONS in sections and _CYCLE in sections:
        yield f"The number of stations is the target, so <{_CYCLE}> was left unused."
    if _ARCS not in sections:
        yield f"There is no section <{_ARCS}>, so the tasks may run in any order."
    if _END not in sections:
        yield f"<{_END}> is missing: check that the file is complete."
    elif len(sections[_END]) > 1:
        yield f"The text after <{_END}> was left unused."
