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
    series, time, status, value = map(pl.col, ("series", "timestamp", "status", "value"))
    is_valid = status.is_in(["ok", "substituted"]) & pl.col("rate_kg_h").is_not_null()
    operating = pl.when(status == "off").then(0.0).otherwise(pl.col("operating_share").fill_null(1.0))
    rows = with_mass_rate(_in_order(readings).lazy(), substances, settings).with_columns(
        gap_s=pl.when(series == series.shift(-1)).then(gap_s(time, time.shift(-1))),
        month=time.dt.month(),
        value=pl.coalesce("mass_rate_kg_h", "concentration"),
        operating=operating,
        valid=operating * is_valid,
    )
    key = ("series", "month", "gap_s", *also)
    rows = rows.with_columns(
        steady=pl.col("gap_s") == pl.col("gap_s").shift(),
        substituted=pl.col("valid") * (status == "substituted"),
        rate_sum=pl.col("valid") * pl.col("rate_kg_h"),
        unchanged=is_valid & (value > 0) & (value == value.shift()) & (series == series.shift()),
        run=pl.any_horizontal(pl.col(name).ne_missing(pl.col(name).shift()) for name in key).cum_sum(),
    )
    # Runs of neighbouring rows are far quicker to add up than groups that must be looked up row by row.
    sums = pl.col("steady", "operating", "valid", "substituted", "rate_sum", "below_limit", "unchanged", "^assumed_.*$")
    runs = rows.group_by(pl.col("run").set_sorted()).agg(
        pl.col(*key, *SERIES_YEAR).first(),
        sums.sum(),
        rows=pl.len(),
        first=time.first(),
        last=time.last(),
        first_line=pl.col("line").min(),
        last_line=pl.col("line").max(),
    )
    months = runs.group_by(key, maintain_order=True).agg(
        pl.col(SERIES_YEAR).first(),
        sums.sum(),
        pl.col("rows").sum(),
        pl.col("first", "first_line").min(),
        pl.col("last", "last_line").max(),
    )
    return months.select(*(pl.col(name).cast(dtype) for name, dtype in DIGEST.items()), *also).collect(
        engine="in-memory"
    )


def _in_order(readings: pl.DataFrame) -> pl.DataFrame:
    """Number the `series`, and bring each one's rows together in order of time."""
    series, time = pl.col("series"), pl.col("timestamp")
    varying = [name for name in SERIES_YEAR if readings[name].ne_missing(readings[name].first()).any()]
    hashed = readings.select(pl.col(varying or "year").to_physical()).hash_rows().to_frame("series").with_row_index()
    order = hashed.group_by("series", maintain_order=True).agg("index").explode("index")
    rows = readings if order["index"].is_sorted() else readings[order["index"]]
    rows = rows.with_columns(order["series"])
    is_backward = (series == series.shift()) & (time < time.shift())
    return rows.sort("series", "timestamp") if rows.select(is_backward.any()).item() else rows
