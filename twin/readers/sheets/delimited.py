"""Text with a comma, semicolon, tab or bar between its cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from twin.readers import limits, vocabulary
from twin.readers.document import Place
from twin.readers.sheets.cells import Sheet, filled_rows
from twin.readers.text import decode

# The comma is last, since it also stands in numbers and lists.
_SEPARATORS = "\t;|,"
_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_SAMPLE_ROWS = 4 * limits.TITLE_ROWS


def read_delimited(data: bytes, path: Path) -> Sheet:
    text, notes = decode(data, path)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        remedy = "Open it in a spreadsheet, and save it as .xlsx."
        raise Place(str(path)).error("This is a web page or XML, not a table.", remedy)
    if hint := _HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fit(text, separator))
        if not _fit(text, separator)[0] and _is_spaced(text):
            separator, text = " ", "\n".join(map(str.strip, text.split("\n")))
    rows = filled_rows(_records(text, separator, str(path)))
    return Sheet(str(path), None, rows, notes, separator)


def _is_spaced(text: str) -> bool:
    """Spaces part the cells only if no cell is blank or has a space, and the header is plain."""
    lines = [line.split() for line in text.splitlines() if line.strip()]
    is_even = len({len(words) for words in lines}) == 1 and len(lines[0]) > 1
    return is_even and not any(
        separator in text.lstrip().split("\n", 1)[0] for separator in _SEPARATORS
    )


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(text: str, separator: str) -> tuple[int, int]:
    """The most known headers in one row, and the most rows of one width."""
    sample: list[list[str]] = []
    with suppress(csv.Error):
        sample.extend(islice(_reader(text, separator), _SAMPLE_ROWS))
    split = [record[: limits.TABLE_COLUMNS] for record in sample if len(record) > 1]
    known = map(vocabulary.header_count, split[: limits.TITLE_ROWS])
    widths = Counter(map(len, split))
    return max((count for count in known if count > 1), default=0), max(widths.values(), default=0)


def _records(text: str, separator: str, file: str) -> Iterator[list[str]]:
    """A cell may span lines only where its quotes are in order: an open one swallows rows."""
    stream, number, start = io.StringIO(text), 0, 0
    try:
        for record in csv.reader(stream, delimiter=separator, skipinitialspace=True):
            if any("\n" in cell for cell in record):
                list(_reader(text[start : stream.tell()], separator, strict=True))
            number, start = number + 1, stream.tell()
            yield record
    except csv.Error:
        raise Place(file, f"row {number + 1}").error(
            "The row cannot be split into cells.",
            "Close every double quote, and write one within a quoted cell twice.",
        ) from None
