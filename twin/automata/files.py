"""Reading a user's model or query file, within a limit of size."""

from pathlib import Path

from twin.automata.answers import ModelError

MAX_BYTES = 16 * 2**20


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        cause = f"The file cannot be read ({error.strerror})."
        raise ModelError(cause, "Check its name and permissions.", str(path)) from None
    check_size(data, str(path))
    return data


def check_size(data: bytes, place: str | None) -> None:
    if len(data) > MAX_BYTES:
        cause = f"The file is larger than the limit of {MAX_BYTES // 2**20} MB."
        raise ModelError(cause, "Use templates with parameters in place of copies.", place)
