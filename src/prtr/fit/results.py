"""The fits as tables."""

from collections.abc import Collection, Sequence

import polars as pl

from prtr.fit.model import Kind, Series, heading, unit_of
from prtr.physics.constants import ZERO_CELSIUS_K
from prtr.schemas.model import Table

_FIGURES = 6


def parameters(all_series: Sequence[Series]) -> pl.DataFrame:
    """A row for each estimate."""
    rows = [
        series.labels.row(0, named=True)
        | {
            "model": fit.problem.model,
            "best": fit is series.fits[0],
            "parameter": each.column.name,
            "value": each.value,
            "low": each.low,
            "high": each.high,
            "unit": unit_of(each.column),
            "points": fit.rows["used"].sum(),
            "mse": fit.mse,
            "r_squared": fit.r_squared,
            "left_out_error": fit.left_out_error,
        }
        for series in all_series
        for fit in series.fits
        for each in fit.estimates
    ]
    return pl.DataFrame(rows, infer_schema_length=None).drop("place")


def residuals(all_series: Sequence[Series]) -> pl.DataFrame:
    """A row for each measurement and model."""
    return pl.concat(
        fit.rows.select(
            pl.col("place").alias("file"),
            "line",
            *series.labels.drop("place").columns,
            *([fit.problem.along.stored] if fit.problem.along else []),
            pl.lit(fit.problem.model).alias("model"),
            pl.lit(fit.problem.measured_label).alias("quantity"),
            *("measured", "fitted", "residual", "outlier", "used"),
        )
        for series in all_series
        for fit in series.fits
    )


def best_values(kind: Kind, all_series: Sequence[Series], labels: Collection[str]) -> pl.DataFrame:
    """A row for each series: these labels, and those values of its best fit that the inbox table takes."""
    return pl.concat(
        (
            series.labels.select("place", *(name for name in series.labels.columns if name in labels))
            .with_columns(
                pl.lit(each.value).round_sig_figs(_FIGURES).alias(each.column.stored)
                for each in series.fits[0].estimates
                if each.column in kind.target.columns
            )
            .drop("place")
            for series in all_series
        ),
        how="diagonal",
    )


def headed(rows: pl.DataFrame, *tables: Table) -> pl.DataFrame:
    """Stored columns under the headers that intake reads."""
    columns = {column.stored: column for table in tables for column in table.columns}
    cells = []
    for name, dtype in rows.schema.items():
        column, cell = columns.get(name), pl.col(name)
        if column is None:
            cells.append(cell)
            continue
        if column.units == ("K",):
            column, cell = column.but(units=("C",)), (cell - ZERO_CELSIUS_K).round(9)
        if dtype == pl.Float64:  # without the noise of a unit's conversion
            cell = cell.round_sig_figs(12).cast(pl.String).str.strip_suffix(".0")
        if (below := f"{column.name}_below") in rows.columns:
            cell = pl.when(below).then("<" + cell).otherwise(cell)
        cells.append(cell.alias(heading(column)))
    return rows.select(cells).drop((f"{column.name}_below" for column in columns.values()), strict=False)
