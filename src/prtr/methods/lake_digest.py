"""The digests of a lake's logs as one."""

import polars as pl

from prtr.methods.inputs import Inputs
from prtr.methods.log_digest import DIGEST, SERIES_YEAR, digest, gap_s
from prtr.outcome import Outcome
from prtr.schemas.measurements import MONITORING

ROWS_AT_A_TIME = 1_500_000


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
        pl.col("gap_s").fill_null(gap_s(pl.col("last"), pl.col("next_first")))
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
