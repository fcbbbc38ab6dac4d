"""A file's sheets, whatever holds them."""

import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from prtr.errors import UnreadableError
from prtr.intake.delimited import read_delimited
from prtr.intake.model import Sheet


def open_sheets(path: Path, file: str) -> Iterator[Sheet]:
    """Each sheet must be read before the next is asked for."""
    suffix = path.suffix.lower()
    if suffix == ".csv":
        with path.open("rb") as stream:
            yield read_delimited(stream, file, None)
    elif suffix == ".zip":
        try:
            with zipfile.ZipFile(path) as archive:
                for member in archive.infolist():
                    if not member.is_dir():
                        with archive.open(member) as packed:
                            yield read_delimited(packed, file, member.filename)
        except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
            raise UnreadableError(f"The archive cannot be opened ({error}). Send it again.") from error
    else:
        raise UnreadableError("This kind of file cannot be read. Save it as CSV.")
