"""Faults of the disk, which polars reports in several ways."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

_SYSTEM_ERROR = re.compile(r"\(os error (\d+)\)")


def raise_disk_fault(message: str) -> None:
    """Raise the system's error, if the message quotes one."""
    if quoted := _SYSTEM_ERROR.search(message):
        raise OSError(int(quoted[1]), os.strerror(int(quoted[1])) if os.name == "posix" else message)


@contextmanager
def disk_faults() -> Iterator[None]:
    """As `OSError`, they are retried by the flows and explained by the run."""
    from polars.exceptions import PolarsError

    try:
        yield
    except PolarsError as error:
        raise_disk_fault(str(error))
        raise
