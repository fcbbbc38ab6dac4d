"""A log's readings as a few sums for each month, so that a year is estimated without its rows in memory.

How long a reading lasts depends on the whole series, so the sums are kept apart by the gap to the next reading.
"""

import polars as pl

from prtr.methods.mass_rate import ASSUMPTIONS, with_mass_rate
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


def digest(readings: pl.DataFrame, substances: Substances, settings: Settings, *also: str) -> pl.DataFrame:
    """The `DIGEST` of some readings, kept apart by the columns `also` as well."""
    series, time = pl.col("series"), pl.col("timestamp")
    rows = with_mass_rate(readings.lazy(), substances, settings).select(
        *SERIES_YEAR,
        *also,
        "timestamp",
        "status",
        "line",
        "rate_kg_h",
        "below_limit",
        pl.col("^assumed_.*$"),
        series=pl.struct(SERIES_YEAR).hash(),
        value=pl.coalesce("mass_rate_kg_h", "concentration"),
        operating=pl.when(pl.col("status") == "off").then(0.0).otherwise(pl.col("operating_share").fill_null(1.0)),
    )
    is_valid = pl.col("status").is_in(["ok", "substituted"]) & pl.col("rate_kg_h").is_not_null()
    gap = pl.when(series == series.shift(-1)).then(gap_s(time, time.shift(-1)))
    return (
        rows.sort("series", "timestamp")
        .with_columns(gap_s=gap, month=time.dt.month(), valid=pl.col("operating") * is_valid)
        .with_columns(
            steady=pl.col("gap_s") == pl.col("gap_s").shift(),
            substituted=pl.col("valid") * (pl.col("status") == "substituted"),
            rate_sum=pl.col("valid") * pl.col("rate_kg_h"),
            unchanged=is_valid & (pl.col("value") > 0) & (pl.col("value") == pl.col("value").shift()),
        )
        .group_by("series", "month", "gap_s", *also)
        .agg(
            pl.col(SERIES_YEAR).first(),
            pl.col("steady", "operating", "valid", "substituted", "rate_sum", "below_limit", "unchanged").sum(),
            pl.col("^assumed_.*$").sum(),
            rows=pl.len(),
            first=time.min(),
            last=time.max(),
            first_line=pl.col("line").min(),
            last_line=pl.col("line").max(),
        )
        .select(*(pl.col(name).cast(dtype) for name, dtype in DIGEST.items()), *also)
        .collect()
    )
