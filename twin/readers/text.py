"""A file's bytes as text, in whatever encoding it was saved."""

import codecs
import re
from pathlib import Path

from twin.readers import limits, vocabulary
from twin.readers.faults import FaultError, located

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
# Polish letters that are signs in the Western code page, and so never stand within a word.
_POLISH = re.compile(rb"[a-z][\xb3\xb9\xbf\x9f][a-z]|[a-z]{3}[\xb9\xbf]|\x9c\xe6")
# Text in everyday characters alone. Korean is first, as its bytes are also everyday Chinese.
_EVERYDAY = {
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "cp1251": rb"[\xa8\xc0-\xdf]?[\xb8\xe0-\xff]{2,}",
}
_HEAD_BYTES = 4000
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path) -> tuple[str, tuple[str, ...]]:
    """The text with "\\n" for every line end, and a note if its encoding had to be assumed."""
    with located(str(path)):
        return decode(read_bytes(path), path)


def decode(data: bytes, path: Path) -> tuple[str, tuple[str, ...]]:
    with located(str(path)):
        text, assumed = _decode(data)
        text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            cause = f"This is not a text file: line {line} holds a zero byte."
            raise FaultError(cause, "Save it as plain text in UTF-8.")
        if not text.strip():
            raise FaultError("The file is empty.", "Check that it was saved.")
    note = f"{path.name} was read as {assumed}. If its letters look wrong, save it in UTF-8."
    return text.rstrip("\n" + _DOS_END_OF_FILE) + "\n", (note,) if assumed else ()


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise FaultError("There is no such file.", "Check its name and folder.")
        if path.stat().st_size > limits.FILE_MEGABYTES * 2**20:
            raise FaultError(
                f"The file is larger than the limit of {limits.FILE_MEGABYTES} MB.",
                "Remove what does not describe the line.",
            )
        return path.read_bytes()
    except OSError as error:
        raise FaultError(
            f"The file cannot be read: {error.strerror}.",
            "Check its permissions, and close it in other programs.",
        ) from None


def _decode(data: bytes) -> tuple[str, str | None]:
    """The text, and the code page if one was assumed."""
    declared = _declared_encoding(data)
    try:
        return data.decode(declared or "utf-8"), None
    except UnicodeDecodeError as error:
        if declared or _is_mostly_utf8(data):
            encoding = declared or "utf-8"
            line = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
            cause = f"The file is in {encoding.upper()}, but a character on line {line} is not."
            raise FaultError(cause, "Retype it, and save the file in UTF-8.") from None
    code_page = _likely_code_page(data)
    return data.decode(code_page, errors="backslashreplace"), code_page


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    for encoding, high_bytes in (("utf-16-le", data[1:200:2]), ("utf-16-be", data[:200:2])):
        if 4 * high_bytes.count(0) > 3 * len(high_bytes):
            return encoding
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return 2 * text.count("\ufffd") < beyond_ascii


def _likely_code_page(data: bytes) -> str:
    """The language of a table's header decides. Without one, a few scattered accents are too
    little for detection, and most often Western."""
    pages = [page for page in vocabulary.code_pages() if _decodes(data, page)]
    head = data[:_HEAD_BYTES]
    votes = {page: vocabulary.code_page_votes(head.decode(page, "ignore"), page) for page in pages}
    likely = [page for page in pages if votes[page] == max(votes.values()) > 0]
    if len(likely) == 1:
        return likely[0]
    if not _NOT_WESTERN.search(data):
        return "cp1250" if _POLISH.search(data) else "cp1252"
    for page, character in _EVERYDAY.items():
        if page in (likely or pages) and re.sub(character, b"", data).isascii():
            return page
    from charset_normalizer import from_bytes

    match = from_bytes(data, cp_isolation=likely or pages).best()
    return match.encoding if match else next(iter(likely), "cp1252")


def _decodes(data: bytes, code_page: str) -> bool:
    try:
        data.decode(code_page)
    except UnicodeDecodeError:
        return False
    return True
