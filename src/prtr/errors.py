"""Errors that a user can mend, shown as a message and never as a traceback."""


class PrtrError(Exception):
    """The message says where, what, and what to do."""


class UnreadableError(PrtrError):
    """A whole file or sheet cannot be used. The other files still count."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(reason)
        self.line = line
