"""What was made from each inbox file, so that an unchanged file is not read again."""

import hashlib
from pathlib import Path

from pydantic import BaseModel, ValidationError

from prtr.errors import PrtrError
from prtr.lake import Lake
from prtr.lake.atomic import replacing

FORMAT_VERSION = 1


class Remark(BaseModel):
    """A finding about a file, or the reason that a file or sheet cannot be used."""

    code: str
    message: str
    sheet: str | None = None
    line: int | None = None


class Piece(BaseModel):
    """One table's rows from one sheet. Paths are within the store."""

    sheet: str | None
    table: str
    rows_read: int = 0
    parts: list[str] = []
    rejected: list[str] = []
    digests: dict[str, str] = {}  # for a log: each part's monthly sums


class Entry(BaseModel):
    file: str
    sha256: str
    key: str  # of the content, the name and all else that reading depends on
    pieces: list[Piece] = []
    notes: list[Remark] = []
    errors: list[Remark] = []

    @property
    def paths(self) -> list[str]:
        return [path for piece in self.pieces for path in (*piece.parts, *piece.rejected, *piece.digests.values())]


class _Version(BaseModel):
    format_version: int = FORMAT_VERSION


class Manifest(_Version):
    entries: list[Entry] = []


def read_manifest(lake: Lake) -> Manifest:
    """A missing or damaged manifest is an empty one: the inbox is then read again."""
    try:
        text = lake.manifest.read_bytes()
        if (version := _Version.model_validate_json(text).format_version) > FORMAT_VERSION:
            raise PrtrError(f"{lake.root} was written by a newer prtr (format {version}). Upgrade prtr.")
        return Manifest.model_validate_json(text)
    except (FileNotFoundError, ValidationError):
        return Manifest()


def write_manifest(lake: Lake, manifest: Manifest) -> None:
    """Record the entries, then delete the parquet files that none of them names."""
    with replacing(lake.manifest) as scratch:
        scratch.write_text(manifest.model_dump_json(), encoding="utf-8")
    kept = {lake.store / path for entry in manifest.entries for path in entry.paths}
    for folder in ("tables", "rejected", "digests"):
        for path in (lake.store / folder).rglob("*.parquet"):
            if path not in kept:
                path.unlink()


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
