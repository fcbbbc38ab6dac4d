"""Computed tables in a folder of the store, kept under a key of all that they were computed from."""

import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from prtr.lake.records import Record, read_record, write_record
from prtr.lake.stamps import Seal, seal, verified

if TYPE_CHECKING:
    import polars as pl


class _Contents(Record):
    key: str
    seals: dict[str, Seal]


@dataclass(frozen=True)
class TableCache:
    folder: Path

    def holds(self, key: str, *, thorough: bool = False) -> bool:
        contents = read_record(self.folder / "contents.json", _Contents)
        return (
            contents is not None
            and contents.key == key
            and contents.seals.keys() == {path.name for path in self.folder.glob("*.parquet")}
            and verified(self.folder, contents.seals, thorough=thorough) is not None
        )

    def path(self, table: str) -> Path:
        return self.folder / f"{table}.parquet"

    def read(self, key: str) -> "dict[str, pl.DataFrame] | None":
        return self.tables() if self.holds(key, thorough=True) else None

    def tables(self, prefix: str = "") -> "dict[str, pl.DataFrame]":
        """Those whose names have this prefix, without it. Like `scans`, it checks nothing."""
        import polars as pl

        paths = self.folder.glob(f"{prefix}*.parquet")
        return {path.stem.removeprefix(prefix): pl.read_parquet(path.read_bytes()) for path in paths}

    def scans(self) -> "dict[str, pl.LazyFrame]":
        import polars as pl

        paths = self.folder.glob("*.parquet")
        return {path.stem: pl.scan_parquet(path, glob=False, hive_partitioning=False) for path in paths}

    def write(self, key: str, tables: "Mapping[str, pl.DataFrame]") -> None:
        self.clear()
        self.folder.mkdir(parents=True)
        seals = {}
        for name, rows in tables.items():
            path = self.path(name)
            with path.open("wb") as file:
                rows.write_parquet(file, compression="lz4")
            seals[path.name] = seal(path)
        write_record(self.folder / "contents.json", _Contents(key=key, seals=seals))

    def clear(self) -> None:
        if self.folder.exists():
            shutil.rmtree(self.folder)
