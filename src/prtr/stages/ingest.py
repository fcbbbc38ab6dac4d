"""Inbox files to parquet: plan what is new, read it in batches, and record the result."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from prtr.errors import PrtrError
from prtr.lake import Lake
from prtr.lake.inbox import inbox_files, precedence
from prtr.lake.manifest import Entry, Manifest, Remark, read_manifest, sha256_of, write_manifest
from prtr.settings import load_settings
from prtr.stages.fingerprint import ingest_fingerprint

BATCH_BYTES = 64 << 20
BATCH_FILES = 200


@dataclass(frozen=True)
class Plan:
    settled: list[Entry]  # these need no reading
    batches: list[list[Entry]]


def plan_ingest(root: Path, full: bool = False) -> Plan:
    lake = Lake(root)
    fingerprint = ingest_fingerprint(lake, load_settings(lake.settings_file))
    files = inbox_files(lake)
    if not files:
        raise PrtrError(f"{lake.inbox} has no files, so nothing was published. Put your files there.")
    before = {entry.key: entry for entry in read_manifest(lake).entries}
    plan = Plan([], [])
    batch_bytes = 0
    for file in files:
        try:
            sha256, size = sha256_of(lake.inbox / file), (lake.inbox / file).stat().st_size
        except OSError as error:
            reason = f"The file cannot be opened ({error.strerror}). Check that it is there and may be read."
            plan.settled.append(Entry(file=file, sha256="", key="", errors=[Remark(code="unreadable", message=reason)]))
            continue
        key = hashlib.sha256(f"{fingerprint}{sha256}{file}".encode()).hexdigest()[:24]
        if not full and key in before and all((lake.store / path).exists() for path in before[key].paths):
            plan.settled.append(before[key])
            continue
        if not plan.batches or batch_bytes + size > BATCH_BYTES or len(plan.batches[-1]) == BATCH_FILES:
            plan.batches.append([])
            batch_bytes = 0
        plan.batches[-1].append(Entry(file=file, sha256=sha256, key=key))
        batch_bytes += size
    return plan


def ingest_batch(root: Path, entries: list[Entry]) -> list[Entry]:
    """Read some files. Batches share nothing, so they can run anywhere, in any order, and again."""
    from prtr.stages.ingest_file import FileIngester  # pandera is slow to import, and a quiet night needs none

    ingester = FileIngester(Lake(root))
    return [ingester.ingest(entry) for entry in entries]


def record_ingest(root: Path, entries: list[Entry]) -> None:
    write_manifest(Lake(root), Manifest(entries=sorted(entries, key=lambda entry: precedence(entry.file))))
