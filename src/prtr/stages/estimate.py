"""Parquet to the tables that the warehouse loads."""

from pathlib import Path

from prtr.errors import PrtrError
from prtr.lake import Lake
from prtr.lake.cache import TableCache
from prtr.lake.faults import disk_faults
from prtr.lake.manifest import DamagedError, Manifest, discard_damaged, read_manifest
from prtr.settings import load_settings
from prtr.stages.fingerprint import ingest_fingerprint, inventory_fingerprint
from prtr.stages.ingest import ingest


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


@disk_faults()
def _compute(lake: Lake, manifest: Manifest) -> str:
    # Imported here, since a quiet night needs no polars.
    from prtr.inventory.build import build_inventory
    from prtr.lake.catalog import Catalog
    from prtr.methods.inputs import Inputs
    from prtr.outcome import Outcome
    from prtr.reference import Reference

    key = inventory_fingerprint(lake, manifest)
    settings = load_settings(lake.settings_file)
    outcome = Outcome()
    inputs = Inputs(Catalog(lake, manifest), settings, Reference(settings, lake.reference), outcome)
    staged = build_inventory(inputs, outcome)
    if (key, manifest.fingerprint) != (inventory_fingerprint(lake, manifest), ingest_fingerprint(lake)):
        TableCache(lake.overlaps).clear()
        raise PrtrError("The settings or reference tables changed during the run, so nothing was published. Run again.")
    TableCache(lake.results).write(key, staged)
    return key
