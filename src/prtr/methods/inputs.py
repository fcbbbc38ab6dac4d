"""All that a method may read."""

from collections import Counter
from collections.abc import Callable
from typing import Any, TypeVar

import polars as pl

from prtr.lake.catalog import Catalog
from prtr.lake.supersede import key_columns, standing_events, standing_keyed
from prtr.outcome import Outcome
from prtr.reference import Reference
from prtr.schemas import tables
from prtr.schemas.model import Table
from prtr.settings import Settings

Derived = TypeVar("Derived")


class Inputs:
    def __init__(self, catalog: Catalog, settings: Settings, reference: Reference, outcome: Outcome) -> None:
        self.catalog = catalog
        self.settings = settings
        self.reference = reference
        self.superseded: Counter[tuple[str, str]] = Counter()  # rows, by table and file
        self._outcome = outcome
        self._tables: dict[str, pl.DataFrame] = {}
        self._derived: dict[object, Any] = {}

    def table(self, name: str) -> pl.DataFrame:
        """A table's rows that stand: its stored columns, with `file`, `line` and the `row` as written."""
        if name not in self._tables:
            table = tables()[name]
            self._tables[name] = self.standing(table, self.catalog.scan(table).drop("part").collect())
        return self._tables[name]

    def shared(self, derive: Callable[["Inputs", Outcome], Derived]) -> Derived:
        """What several methods need, worked out once so that its findings and rejections are raised once."""
        if derive not in self._derived:
            self._derived[derive] = derive(self, self._outcome)
        derived: Derived = self._derived[derive]
        return derived

    def counted(self, column: str, below: str | None = None) -> pl.Expr:
        """A column that takes `<x`, with such results at the lake's share of x."""
        is_below = pl.col(below or f"{column}_below").fill_null(False)
        return pl.col(column) * pl.when(is_below).then(self.settings.below_limit_fraction).otherwise(1.0)

    def standing(self, table: Table, rows: pl.DataFrame) -> pl.DataFrame:
        """Drop the rows that others supersede, and keep count of them."""
        if rows.is_empty():
            return rows
        outcome = Outcome() if table.internal else self._outcome
        if table.key:
            keyed = rows.with_columns(key_columns(table, rows, self.reference.regions))
            kept = standing_keyed(table, keyed, [f"key_{name}" for name in table.key], outcome).select(rows.columns)
        else:
            kept = standing_events(table, rows, self.catalog.versions(table.name), outcome)
        if kept.height < rows.height:
            before, after = (Counter(dict(each["file"].value_counts().rows())) for each in (rows, kept))
            self.superseded.update({(table.name, file): count for file, count in (before - after).items()})
        return kept
