"""What can stop a command short of an answer."""


class TwinError(Exception):
    """A failure with a message for the user, who needs no traceback to act on it."""


class InputError(TwinError):
    """Bad input. `place` is a position within the file, such as "line 12" or "row 4"."""

    def __init__(
        self, cause: str, remedy: str = "", file: str | None = None, place: str | None = None
    ) -> None:
        super().__init__(cause, remedy, file, place)
        self.cause, self.remedy, self.file, self.place = cause, remedy, file, place

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where + ': ' if where else ''}{self.cause} {self.remedy}".rstrip()


class NoLineError(TwinError):
    """It is proven that no assignment satisfies the target and the rules."""


class LimitError(TwinError):
    """A limit was reached before any answer, or a proof that there is none, was found."""
