"""Telling whether a file has changed without reading it."""

import os
import sys
import time
import zlib
from pathlib import Path

from pydantic import BaseModel

HAS_CHANGE_TIME = sys.platform != "win32"  # there, st_ctime is when the file was created
FRESH_S = 2.0
_COARSE_TICK_NS = 10_000_000


def stamp_of(status: os.stat_result) -> str:
    """A program can put a file's size and modification time back, but not its change time."""
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}:{status.st_ino}"


def shows_every_change(status: os.stat_result) -> bool:
    """Not on Windows, nor where coarse times betray a file system that imitates the change time, such as FAT."""
    return HAS_CHANGE_TIME and status.st_ctime_ns % _COARSE_TICK_NS != 0


def is_fresh(status: os.stat_result) -> bool:
    """Whether the file changed so lately that it may still be growing, or change again within one tick of the clock."""
    changed = status.st_ctime if HAS_CHANGE_TIME else max(status.st_ctime, status.st_mtime)
    return time.time() - changed < FRESH_S


def checksum_of(path: Path) -> int:
    checksum = 0
    with path.open("rb", buffering=0) as file:
        while block := file.read(1 << 18):
            checksum = zlib.crc32(block, checksum)
    return checksum


class Seal(BaseModel, frozen=True):
    """A file of the store as it was written."""

    crc32: int
    stamp: str


def seal(path: Path) -> Seal:
    return Seal(stamp=stamp_of(path.stat()), crc32=checksum_of(path))


def verified(folder: Path, seals: dict[str, Seal], *, thorough: bool = False) -> dict[str, Seal] | None:
    """The seals with today's stamps, or None if a file is lost or damaged.

    Unless `thorough`, a file that nothing has touched is not read. Check thoroughly before using a file's content.
    """
    found = {}
    for name, known in seals.items():
        try:
            untouched = not thorough and stamp_of((folder / name).stat()) == known.stamp
            found[name] = known if untouched else seal(folder / name)
        except OSError:
            return None
        if found[name].crc32 != known.crc32:
            return None
    return found
