"""Parquet to the tables that the warehouse loads."""

import shutil
from pathlib import Path

from prtr.inventory.build import build_inventory
from prtr.lake import Lake
from prtr.lake.catalog import Catalog
from prtr.lake.manifest import read_manifest
from prtr.methods.inputs import Inputs
from prtr.outcome import Outcome
from prtr.reference import Reference
from prtr.settings import load_settings


def estimate(root: Path) -> None:
    lake = Lake(root)
    settings = load_settings(lake.settings_file)
    outcome = Outcome()
    inputs = Inputs(Catalog(lake, read_manifest(lake)), settings, Reference(settings, lake.reference), outcome)
    staged = build_inventory(inputs, outcome)
    shutil.rmtree(lake.results, ignore_errors=True)
    lake.results.mkdir(parents=True)
    for name, rows in staged.items():
        with (lake.results / f"{name}.parquet").open("wb") as file:
            rows.write_parquet(file, compression="lz4")
