"""All that a file's parquet depends on besides the file itself."""

import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path

from prtr.lake import Lake
from prtr.settings import Settings

_NOT_READ_BY_INGEST = {
    "threshold_kg",
    "closed_through_year",
    "use_reported",
    "quality",
    "uncertainty",
    "schedule",
    "report",
}


def _hash_files(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for path in sorted(path for path in folder.rglob("*") if path.suffix in (".py", ".csv")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.digest()


@cache
def _software() -> bytes:
    """The code itself, since a version number misses a change made between releases."""
    packages = ("prtr.intake", "prtr.methods", "prtr.physics", "prtr.reference", "prtr.schemas", "prtr.stages")
    return b"".join(_hash_files(Path(str(files(package)))) for package in packages)


def ingest_fingerprint(lake: Lake, settings: Settings) -> str:
    read_settings = settings.model_dump_json(exclude=_NOT_READ_BY_INGEST).encode()
    return hashlib.sha256(_software() + read_settings + _hash_files(lake.reference)).hexdigest()
