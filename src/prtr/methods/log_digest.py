"""A log's readings as a few sums for each month, so that a year is estimated without its rows in memory.

How long a reading lasts depends on the whole series, so the sums are kept apart by the gap to the next reading.
"""

import polars as pl

from prtr.coded import CodedColumns
from prtr.methods.log_runs import runs_of
from prtr.methods.mass_rate import ASSUMPTIONS, with_mass_rate
from prtr.queries import collect_here
from prtr.reference.substances import Substances
from prtr.settings import Settings

SERIES = ("facility_id", "source_id", "substance", "pathway")
SERIES_YEAR = (*SERIES, "year")
DIGEST: dict[str, pl.DataType] = {
    **dict.fromkeys(SERIES, pl.String()),
    "year": pl.Int32(),
    "month": pl.Int8(),
    "gap_s": pl.Float64(),  # to the next reading; null for the last
    "rows": pl.UInt32(),
    "steady": pl.UInt32(),  # rows whose gap equals that of the row before
    "operating": pl.Float64(),  # these three count a row as the share of its interval in which the source ran
    "valid": pl.Float64(),
    "substituted": pl.Float64(),
    "rate_sum": pl.Float64(),
    "below_limit": pl.UInt32(),
    "unchanged": pl.UInt32(),  # valid rows whose non-zero value equals that of the row before
    **{f"assumed_{name}": pl.UInt32() for name in ASSUMPTIONS},
    "first": pl.Datetime("ms"),
    "last": pl.Datetime("ms"),
    "first_line": pl.UInt32(),
    "last_line": pl.UInt32(),
}


def gap_s(start: pl.Expr, end: pl.Expr) -> pl.Expr:
    """Loggers drift by seconds, so a gap near five minutes or longer is rounded to the minute."""
    seconds = (end - start).dt.total_milliseconds() / 1000
    return pl.when(seconds >= 270).then((seconds / 60).round() * 60).otherwise(seconds)


def digest(readings: CodedColumns, substances: Substances, settings: Settings, *also: str) -> pl.DataFrame:
    """The `DIGEST` of some readings, kept apart by the columns `also` as well."""
    status, rows, gap = pl.col("status"), pl.col("rows"), pl.col("gap_s")
    is_valid = status.is_in(["ok", "substituted"]) & pl.col("rate_kg_h").is_not_null()
    share = pl.when(status == "off").then(0.0).otherwise(pl.col("operating_share").fill_null(1.0))
    sums = {
        "rows": rows,
        "steady": rows - 1 + (gap == gap.shift()).fill_null(False),
        "operating": rows * share,
        "valid": rows * share * is_valid,
        "substituted": rows * share * (is_valid & (status == "substituted")),
        "rate_sum": pl.col("rate_kg_h") * share * is_valid,
        "unchanged": pl.col("repeats") * is_valid,
        **{name: rows * pl.col(name) for name in ("below_limit", *(f"assumed_{name}" for name in ASSUMPTIONS))},
    }
    runs = with_mass_rate(runs_of(readings, SERIES_YEAR, also).lazy(), substances, settings)
    return collect_here(
        runs.with_columns_seq(gap_s=gap_s(pl.col("last"), pl.col("next")), month=pl.col("timestamp").dt.month())
        .with_columns_seq(**sums, first="timestamp")
        .group_by("series", "month", "gap_s", *also, maintain_order=True)
        .agg(
            pl.col(SERIES_YEAR).first(),
            pl.col(*sums).sum(),
            pl.col("first", "first_line").min(),
            pl.col("last", "last_line").max(),
        )
        .select_seq(*(pl.col(name).cast(dtype) for name, dtype in DIGEST.items()), *also)
    )
