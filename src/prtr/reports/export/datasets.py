"""What is exported."""

from dataclasses import dataclass

import duckdb
import polars as pl

from prtr.errors import PrtrError

# Each file's name, with the view that it comes from and its key.
SOURCES = {
    "facilities": ("public_facilities", ("facility_id",)),
    "releases": ("public_releases", ()),
    "handled": ("public_handled", ("year", "facility_id", "substance")),
    "regional_totals": ("public_regional_totals", ("year", "region", "substance", "pathway")),
    "national_totals": ("public_national_totals", ("year", "substance", "pathway")),
    "trends": ("public_trends", ("year", "substance", "pathway")),
    "kyiv": ("public_kyiv", ("year", "facility_id", "substance", "pathway")),
    "substances": ("substances", ("substance",)),
    "regions": ("regions", ("region",)),
}
_DIGITS = 12  # beyond these, the order of a sum would make two exports of one inventory differ


@dataclass(frozen=True)
class Dataset:
    name: str
    meaning: str
    key: tuple[str, ...]
    meanings: dict[str, str]  # by column
    rows: pl.DataFrame


def datasets(db: duckdb.DuckDBPyConnection, year: int | None) -> list[Dataset]:
    years = [each for (each,) in db.sql("SELECT DISTINCT year FROM public_national_totals ORDER BY 1").fetchall()]
    if year is not None and year not in years:
        raise PrtrError(f"There are no figures for {year}. The register has: {', '.join(map(str, years)) or 'none'}.")
    comments = "SELECT view_name, comment FROM duckdb_views UNION ALL SELECT table_name, comment FROM duckdb_tables"
    described = dict(db.sql(comments).fetchall())
    found = []
    for name, (view, key) in SOURCES.items():
        columns = db.execute("SELECT column_name, comment FROM duckdb_columns WHERE table_name = ?", [view])
        meanings = dict(columns.fetchall())
        where = f"WHERE year = {year:d}" if year and "year" in meanings else ""
        rows = pl.DataFrame(db.sql(f"FROM {view} {where} ORDER BY ALL").pl())
        rows = rows.with_columns(pl.col(pl.Float64).round_sig_figs(_DIGITS))
        found.append(Dataset(name, described[view], key, meanings, rows))
    return found
