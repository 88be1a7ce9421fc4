"""The words that logs use. They are listed in words.toml."""

import tomllib
from functools import cache
from importlib.resources import files

from twin.readers.vocabulary import squeeze


@cache
def spellings(section: str) -> dict[str, str]:
    """Squeezed, each with its key, in the order listed."""
    sections = tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))
    return {
        squeeze(spelling): key
        for key, listed in sections[section].items()
        for spelling in listed.split(",")
    }


def meaning(section: str, text: str) -> str | None:
    return spellings(section).get(squeeze(text))
