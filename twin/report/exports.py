"""Further files for the user. They renew our own earlier ones and leave all others alone."""

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path

from twin.model.errors import InputError
from twin.report.files import contents, safe_name, write_atomically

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
    return not path.exists() or signature.encode() in contents(path, _SIGNED_WITHIN)
