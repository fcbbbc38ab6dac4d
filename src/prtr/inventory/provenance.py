"""All that an inventory is a function of: inbox files, settings, reference data and software."""

import hashlib
import json
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import polars as pl

from prtr.lake import Lake
from prtr.lake.manifest import sha256_of
from prtr.methods.inputs import Inputs
from prtr.outcome import Outcome
from prtr.reference import BUILT_IN
from prtr.settings import Settings

Provenance = dict[tuple[str, str], str]  # each part and name, with its value or hash

_NOT_IN_WAREHOUSE = {"schedule", "report"}
_PACKAGES = ("intake", "inventory", "lake", "methods", "physics", "reference", "schemas", "sql", "stages", "warehouse")


def staged_tables(inputs: Inputs, outcome: Outcome) -> dict[str, pl.DataFrame]:
    hashes = {entry.file: entry.sha256 for entry in inputs.catalog.entries}
    rows = [(*key, value) for key, value in provenance(inputs.catalog.lake, inputs.settings, hashes).items()]
    return {"provenance": pl.DataFrame(rows, ["part", "name", "value"], orient="row")}


def provenance(lake: Lake, settings: Settings, inbox_hashes: Mapping[str, str]) -> Provenance:
    values: dict[str, object] = {}
    for name, value in settings.model_dump(mode="json", exclude=_NOT_IN_WAREHOUSE).items():
        values |= {f"{name}.{key}": each for key, each in value.items()} if isinstance(value, dict) else {name: value}
    parts = {
        "file": inbox_hashes,
        "setting": {name: json.dumps(value, ensure_ascii=False, sort_keys=True) for name, value in values.items()},
        "reference": _hashes(lake.reference),
        "built_in_reference": _hashes(BUILT_IN),
        "software": _software(),
    }
    return {(part, name): value for part, named in parts.items() for name, value in named.items()}


def reference_files(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.csv") if path.is_file())


def _hashes(folder: Path) -> dict[str, str]:
    return {name: sha256_of(folder / name) for name in reference_files(folder)}


@cache
def _software() -> dict[str, str]:
    """The code too, since a version number misses a change made between releases."""
    digest = hashlib.sha256()
    folders = [Path(str(files(f"prtr.{package}"))) for package in _PACKAGES]
    paths = [*sorted(BUILT_IN.parent.glob("*.py")), *(path for each in folders for path in sorted(each.rglob("*")))]
    for path in (path for path in paths if path.suffix in (".py", ".sql")):
        digest.update(path.name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return {"prtr": f"{version('prtr')} (code {digest.hexdigest()[:8]})"}
