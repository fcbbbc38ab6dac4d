"""Parquet to the tables that the warehouse loads."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from prtr.errors import PrtrError
from prtr.lake import Lake
from prtr.lake.cache import TableCache
from prtr.lake.faults import disk_faults
from prtr.lake.manifest import DamagedError, Manifest, discard_damaged, read_manifest
from prtr.methods import all_methods
from prtr.settings import load_settings
from prtr.stages.fingerprint import ingest_fingerprint, inventory_fingerprint
from prtr.stages.ingest import ingest

if TYPE_CHECKING:
    from prtr.outcome import Outcome
    from prtr.stages.shares import SharedInputs


def estimate(root: Path) -> None:
    """Compute the inventory, unless the lake holds it already."""
    ensure_results(Lake(root), ingested(Lake(root)))


def ingested(lake: Lake) -> Manifest:
    """The manifest. One that is lost, or was made under other settings or software, is made again."""
    manifest = read_manifest(lake)
    if manifest.fingerprint == ingest_fingerprint(lake):
        return manifest
    ingest(lake.root)
    return read_manifest(lake)


def ensure_results(lake: Lake, manifest: Manifest, *, thorough: bool = False) -> str:
    """Leave the manifest's inventory in the lake's results, and return its fingerprint."""
    key = inventory_fingerprint(lake, manifest)
    if TableCache(lake.results).holds(key, thorough=thorough):
        return key
    try:
        return _compute(lake, manifest)
    except DamagedError:
        discard_damaged(lake, manifest)
        ingest(lake.root)
        return _compute(lake, read_manifest(lake))


def plan_shares(root: Path) -> list[str]:
    """The methods that a cluster can run side by side before `estimate`; none if the lake holds the inventory."""
    lake = Lake(root)
    TableCache(lake.shares).clear()
    is_current = TableCache(lake.results).holds(inventory_fingerprint(lake, ingested(lake)))
    return [] if is_current else list(all_methods())


@disk_faults()
def estimate_share(root: Path, method: str) -> None:
    lake = Lake(root)
    manifest = read_manifest(lake)
    with suppress(DamagedError):  # `estimate` then heals the lake, and runs the method itself
        _inputs(lake, manifest, inventory_fingerprint(lake, manifest))[0].leave_share(method)


def _inputs(lake: Lake, manifest: Manifest, key: str) -> "tuple[SharedInputs, Outcome]":
    # Imported here, since a quiet night needs no polars.
    from prtr.lake.catalog import Catalog
    from prtr.outcome import Outcome
    from prtr.reference import Reference
    from prtr.stages.shares import SharedInputs

    settings = load_settings(lake.settings_file)
    outcome = Outcome()
    return SharedInputs(Catalog(lake, manifest), settings, Reference(settings, lake.reference), outcome, key), outcome


@disk_faults()
def _compute(lake: Lake, manifest: Manifest) -> str:
    from prtr.inventory.build import build_inventory

    key = inventory_fingerprint(lake, manifest)
    inputs, outcome = _inputs(lake, manifest, key)
    staged = build_inventory(inputs, outcome, inputs.take_up_shares())
    TableCache(lake.shares).clear()
    if (key, manifest.fingerprint) != (inventory_fingerprint(lake, manifest), ingest_fingerprint(lake)):
        TableCache(lake.overlaps).clear()
        raise PrtrError("The settings or reference tables changed during the run, so nothing was published. Run again.")
    TableCache(lake.results).write(key, staged)
    return key
