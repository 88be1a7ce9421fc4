"""The `twin` program: arguments in, exit status out."""

from twin.cli.commands import app

__all__ = ["main"]


def main() -> None:
    app(prog_name="twin")
