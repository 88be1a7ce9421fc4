"""Writing files: atomically, under names that are safe everywhere, and over none but our own."""

import itertools
import re
import unicodedata
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from twin.model.errors import InputError

_LONGEST_NAME = 60  # At four bytes a letter, this is within every file system's 255 bytes.
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")
_SIGNED_WITHIN = 1024


def write_signed(
    folder: Path, documents: Sequence[tuple[str, Mapping[str, str]]], signature: str
) -> list[str]:
    """Each document is a name and its texts by suffix, which begin with the signature.

    Returns the files' stems.
    """
    stems: list[str] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, texts in documents:
            numbered = (f"{safe_name(name)}-{number}" for number in itertools.count(2))
            stem = next(
                stem
                for stem in itertools.chain([safe_name(name)], numbered)
                if stem not in stems
                and all(_free(folder / f"{stem}{suffix}", signature) for suffix in texts)
            )
            write_atomically({folder / f"{stem}{suffix}": text for suffix, text in texts.items()})
            stems.append(stem)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror or error
        raise InputError(
            f"Nothing can be written to this folder: {cause}.", "Choose another.", str(folder)
        ) from error
    return stems


def _free(path: Path, signature: str) -> bool:
    if path.is_symlink():
        return False
    return not path.exists() or signature.encode() in head(path)


def head(path: Path) -> bytes:
    """The part of a file in which a signature stands."""
    return contents(path, _SIGNED_WITHIN)


@contextmanager
def writing_to(directory: Path) -> Iterator[None]:
    """Creates the folder, and explains any failure to write there."""
    try:
        directory.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror or error
        remedy = "Choose another folder with --out."
        if isinstance(error, PermissionError) and error.filename2:
            remedy = f"Close {Path(error.filename2).name} if it is open, or choose another folder."
        raise InputError(
            f"The report cannot be written to this folder: {cause}.", remedy, str(directory)
        ) from error


def safe_name(name: str) -> str:
    """Letters and digits of any script, in lower case, with a hyphen for all else."""
    letters = unicodedata.normalize("NFKC", name).lower()
    spaced = "".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in letters)
    stem = "-".join(spaced.split())[:_LONGEST_NAME].rstrip("-") or "report"
    return f"{stem}-report" if _WINDOWS_DEVICES.fullmatch(stem) else stem


def contents(path: Path, size: int = -1) -> bytes:
    if not path.is_file():
        return b""
    try:
        with path.open("rb") as file:
            return file.read(size)
    except PermissionError:
        return b""


def write_atomically(texts: Mapping[Path, str | bytes]) -> None:
    """No file is replaced until all are complete, so a full disk leaves the old ones intact."""
    drafts = {path: path.with_name(f".{uuid.uuid4().hex}.tmp") for path in texts}
    try:
        for path, text in texts.items():
            data = text if isinstance(text, bytes) else text.encode("utf-8", "backslashreplace")
            drafts[path].write_bytes(data)
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
