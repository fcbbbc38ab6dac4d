"""A log's readings as a few sums for each month, so that a year is estimated without its rows in memory.

How long a reading lasts depends on the whole series, so the sums are kept apart by the gap to the next reading.
"""

import polars as pl

from prtr.methods.inputs import Inputs
from prtr.methods.mass_rate import ASSUMPTIONS, with_mass_rate
from prtr.outcome import Outcome
from prtr.reference.substances import Substances
from prtr.schemas.measurements import MONITORING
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
ROWS_AT_A_TIME = 1_500_000


def _gap_s(start: pl.Expr, end: pl.Expr) -> pl.Expr:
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
    gap = pl.when(series == series.shift(-1)).then(_gap_s(time, time.shift(-1)))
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


def lake_digest(inputs: Inputs, outcome: Outcome) -> pl.DataFrame:
    """The digest of all readings that stand, by `file` too.

    Each part was digested as it was ingested. Only where parts overlap in time are a series' rows read again.
    """
    origins = inputs.catalog.origins(MONITORING.name)
    labels = {path: origin.label for origin in origins for path in origin.piece.digests.values()}
    parts = {path: part for origin in origins for part, path in origin.piece.digests.items()}
    sums = inputs.catalog.scan_parts(labels, DIGEST).collect()
    segments = (
        sums.group_by(*SERIES_YEAR, "part")
        .agg(pl.col("first").min(), pl.col("last").max(), pl.col("rows").sum(), repeats=(pl.col("gap_s") == 0).any())
        .sort(*SERIES_YEAR, "first")
        .with_columns(next_first=pl.col("first").shift(-1).over(SERIES_YEAR))
        .with_columns(tangled=(pl.col("repeats") | (pl.col("next_first") <= pl.col("last"))).any().over(SERIES_YEAR))
    )
    apart = segments.filter(~pl.col("tangled")).select(*SERIES_YEAR, "part", "next_first")
    joined = sums.join(apart, on=[*SERIES_YEAR, "part"]).with_columns(
        pl.col("gap_s").fill_null(_gap_s(pl.col("last"), pl.col("next_first")))
    )
    tangled = segments.filter("tangled").with_columns(pl.col("part").replace_strict(parts, return_dtype=pl.String))
    return pl.concat([joined.select(*DIGEST, "file"), *_digest_again(tangled, inputs)])


def _digest_again(segments: pl.DataFrame, inputs: Inputs) -> list[pl.DataFrame]:
    bucket = pl.col("rows").cast(pl.UInt64).cum_sum().max().over(SERIES_YEAR) // ROWS_AT_A_TIME
    digests = []
    for some in segments.with_columns(bucket=bucket).partition_by("bucket"):
        rows = (
            inputs.catalog.scan(MONITORING, only=set(some["part"]))
            .join(some.lazy().select(SERIES_YEAR).unique(), on=SERIES_YEAR, how="semi")
            .drop("part", "row")
            .collect()
        )
        digests.append(digest(inputs.standing(MONITORING, rows), inputs.reference.substances, inputs.settings, "file"))
    return digests
