"""The staged tables to a checked, published warehouse."""

import shutil
from contextlib import suppress
from pathlib import Path

from prtr.errors import PrtrError
from prtr.lake import Lake
from prtr.lake.arrival import require_arrived
from prtr.lake.atomic import move, replacing
from prtr.lake.records import NewerFormatError, Record, read_record, write_record
from prtr.lake.run_log import RunRecord, read_runs
from prtr.lake.stamps import checksum_of
from prtr.stages.estimate import ensure_results, ingested
from prtr.summary import RunSummary
from prtr.warehouse.reader import reading
from prtr.warehouse.summarise import summarise
from prtr.warehouse.writer import record_runs, writing


class _Published(Record):
    """The warehouse files that hold one inventory. They differ only in their table of runs."""

    key: str
    checksums: list[int]


def load(root: Path, run: RunRecord) -> RunSummary:
    """Publish the inventory. If a warehouse holds it already, a copy of that with this run added takes its place."""
    lake = Lake(root)
    manifest = ingested(lake)
    key = ensure_results(lake, manifest)
    source, checksums = _already_built(lake, key)
    had_rows = source == lake.warehouse or _may_hold_rows(lake.warehouse)
    if source is None:
        key = ensure_results(lake, manifest, thorough=True)

    with replacing(lake.next_warehouse) as scratch:
        if source:
            shutil.copyfile(source, scratch)
        with writing(scratch) as db:
            if source is None:
                from prtr.warehouse.publish import build  # a quiet night needs no polars

                build(db, lake.results)
            record_runs(db, read_runs(lake), run)
        if had_rows and source != lake.warehouse:
            _require_rows(lake, scratch)
        require_arrived(lake, manifest.entries)
        write_record(lake.published, _Published(key=key, checksums=[*checksums, checksum_of(scratch)]))
    _swap_in(lake, is_news=source != lake.warehouse)
    return summarise(lake.warehouse)


def _already_built(lake: Lake, key: str) -> tuple[Path | None, list[int]]:
    """An intact warehouse of this inventory, if there is one, and its checksum."""
    published = read_record(lake.published, _Published)
    if published and published.key == key:
        for path in (lake.warehouse, lake.next_warehouse):
            with suppress(OSError):
                if (checksum := checksum_of(path)) in published.checksums:
                    return path, [checksum]
    return None, []


def _may_hold_rows(warehouse: Path) -> bool:
    try:
        return warehouse.exists() and bool(summarise(warehouse).rows_accepted)
    except NewerFormatError:
        raise
    except PrtrError:  # it is damaged, or someone has it open for writing
        return True


def _require_rows(lake: Lake, built: Path) -> None:
    with reading(built) as db:
        if db.sql("FROM files WHERE rows_accepted > 0 LIMIT 1").fetchall():
            return
        first = db.sql("SELECT concat_ws(', line ', file, line), reason FROM rejected_rows LIMIT 1").fetchall()
    cause = "{}: {}".format(*first[0]) if first else "Put your files there."
    raise PrtrError(
        f"{lake.inbox} has no row that can be used, so nothing was published and the last warehouse stands. "
        f"{cause} To publish an empty inventory, delete {lake.warehouse.name} first."
    )


def _swap_in(lake: Lake, is_news: bool) -> None:
    try:
        # Left by a client that opened the old file for writing. DuckDB would replay it into the new one.
        lake.warehouse.with_name(f"{lake.warehouse.name}.wal").unlink(missing_ok=True)
        move(lake.next_warehouse, lake.warehouse)
    except PermissionError as error:  # as on Windows, while any program has the file open
        if is_news:
            raise PrtrError(
                f"{lake.warehouse} cannot be replaced, most likely because a program has it open. It still has the old "
                f"figures. The new warehouse is kept as {lake.next_warehouse.name}. "
                "Close that program and run again to put it in place."
            ) from error
        lake.next_warehouse.unlink()
