"""The store's JSON files. Each has a format version and a checksum, and one that is damaged counts as absent."""

import zlib
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from prtr.errors import PrtrError
from prtr.lake.atomic import replacing

FORMAT_VERSION = 1


class NewerFormatError(PrtrError):
    def __init__(self, path: Path, version: int) -> None:
        super().__init__(path, version)  # so that it survives the way back from a worker

    def __str__(self) -> str:
        return "{} was written by a newer prtr (format {}). Upgrade prtr.".format(*self.args)


class Record(BaseModel):
    format_version: int = FORMAT_VERSION
    crc32: int = 0

    def checksum(self) -> int:
        return zlib.crc32(self.model_dump_json(exclude={"crc32"}).encode())


AnyRecord = TypeVar("AnyRecord", bound=Record)


def read_record(path: Path, model: type[AnyRecord]) -> AnyRecord | None:
    try:
        text = path.read_bytes()
        if (version := Record.model_validate_json(text).format_version) > FORMAT_VERSION:
            raise NewerFormatError(path, version)
        record = model.model_validate_json(text)
    except (FileNotFoundError, NotADirectoryError, ValidationError):
        return None
    return record if record.crc32 == record.checksum() else None


def write_record(path: Path, record: Record) -> None:
    with replacing(path) as scratch:
        scratch.write_text(record.model_copy(update={"crc32": record.checksum()}).model_dump_json(), encoding="utf-8")
