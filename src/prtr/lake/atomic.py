"""Writing a file so that a reader sees the old one or the new one."""

import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_SCRATCH = re.compile(r"\.[0-9a-f]{32}\.tmp(\..*)?")  # DuckDB adds its own files and folders beside one
_RETRY_DELAYS_S = (0.05, 0.2)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path beside `path` that takes its place if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        move(scratch, path)
    except BaseException:
        remove_scratch(path.parent, scratch.name)
        raise


def move(source: Path, target: Path) -> None:
    """On Windows a virus scanner or indexer may hold either file for a moment."""
    for delay_s in _RETRY_DELAYS_S:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(delay_s)
    source.replace(target)


def remove_scratch(folder: Path, prefix: str = ".") -> None:
    """Delete what a write that failed or was killed left in a folder."""
    for path in folder.glob(f"{prefix}*"):
        if _SCRATCH.fullmatch(path.name):
            with suppress(OSError):
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink()
