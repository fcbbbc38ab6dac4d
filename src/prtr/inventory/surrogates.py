"""Sharing a national figure among regions."""

import polars as pl

from prtr.lineage import merged, own_line
from prtr.methods.inputs import Inputs
from prtr.outcome import Outcome
from prtr.reference.regions import UNASSIGNED
from prtr.text import name_key


def with_region_codes(rows: pl.DataFrame, inputs: Inputs, outcome: Outcome) -> pl.DataFrame:
    """`region` as a code: null where it was blank, `unassigned` where it is unknown."""
    rows = rows.with_columns(code=inputs.reference.regions.codes(rows["region"]))
    unknown = pl.col("region").is_not_null() & pl.col("code").is_null()
    outcome.find(
        rows.filter(unknown).with_columns(written="region", region=pl.lit(UNASSIGNED)),
        "unknown_region",
        'The region "{}" is not known, so its share is in region unassigned. Give its code or name.',
        "written",
    )
    return rows.with_columns(region=pl.when(unknown).then(pl.lit(UNASSIGNED)).otherwise("code")).drop("code")


def share_out(national: pl.DataFrame, taken: pl.DataFrame, inputs: Inputs, outcome: Outcome) -> pl.DataFrame:
    """Each `activity_id` once for each region, with a `share`; the shares add up to one.

    `taken` has the regions that an activity leaves out because they have rows of their own.
    """
    values = with_region_codes(inputs.table("surrogates"), inputs, outcome).select(
        "region", "value", name=name_key(pl.col("surrogate")), surrogate_year="year", surrogate_lineage=own_line()
    )
    national = _with_nearest_year(
        national.drop("region").with_columns(name=name_key(pl.col("surrogate"))), values, outcome
    )
    shares = (
        national.select("activity_id", "name", "surrogate_year")
        .join(values, on=["name", "surrogate_year"])
        .join(taken.filter(pl.col("region") != UNASSIGNED), on=["activity_id", "region"], how="anti")
    )
    _report_missing_regions(national, pl.concat([shares.select(taken.columns), taken]), inputs, outcome)
    shares = shares.filter(pl.col("value") > 0).select(
        "activity_id", "region", "surrogate_lineage", share=pl.col("value") / pl.col("value").sum().over("activity_id")
    )
    rows = national.join(shares, on="activity_id", how="left")
    outcome.find(
        rows.filter(pl.col("share").is_null(), pl.col("activity") > 0),
        "no_surrogate",
        'The national activity "{}" has no surrogate values to share it by ({}), so it is in region unassigned. '
        "Name a surrogate that has values for the regions without a row of their own.",
        "process",
        "surrogate",
    )
    return rows.with_columns(
        pl.col("region").fill_null(UNASSIGNED),
        pl.col("share").fill_null(1.0),
        lineage=merged("lineage", "surrogate_lineage"),
    )


def _with_nearest_year(national: pl.DataFrame, values: pl.DataFrame, outcome: Outcome) -> pl.DataFrame:
    nearest = (
        national.select("name", "year")
        .unique()
        .join(values.select("name", "surrogate_year").unique(), on="name")
        .sort((pl.col("surrogate_year") - pl.col("year")).abs(), "surrogate_year")
        .unique(["name", "year"], keep="first")
    )
    outcome.find(
        nearest.filter(pl.col("surrogate_year") != pl.col("year")),
        "surrogate_year",
        'The surrogate "{}" has no values for {}, so those of {} were used.',
        "name",
        "year",
        "surrogate_year",
    )
    return national.join(nearest, on=["name", "year"], how="left")


def _report_missing_regions(national: pl.DataFrame, covered: pl.DataFrame, inputs: Inputs, outcome: Outcome) -> None:
    missing = (
        national.drop_nulls("surrogate_year")
        .select("activity_id", "name", "year")
        .join(inputs.reference.regions.table.select("region"), how="cross")
        .join(covered, on=["activity_id", "region"], how="anti")
        .group_by("name", "year")
        .agg(regions=pl.col("region").unique().sort())
    )
    outcome.find(
        missing,
        "surrogate_incomplete",
        'The surrogate "{}" lacks {} region(s), whose share went to the others: {}. Add their values.',
        "name",
        pl.col("regions").list.len(),
        pl.col("regions").list.join(", "),
    )
