"""Every facility that any table names, and the region that it is in."""

import polars as pl

from prtr.lineage import own_line
from prtr.methods.inputs import Inputs
from prtr.outcome import Outcome
from prtr.reference.regions import UNASSIGNED


def registered(inputs: Inputs, outcome: Outcome) -> pl.DataFrame:
    """For `inputs.shared`: the facilities that are described, with `region` as a code or `unassigned`."""
    listed = inputs.table("facilities")
    rows = pl.concat([listed, inputs.table("facility_mentions").join(listed, on="facility_id", how="anti")])
    codes = inputs.reference.regions.codes(rows["region"])
    return rows.with_columns(region=codes.fill_null(UNASSIGNED), written_region="region", lineage=own_line()).drop(
        "row"
    )


def all_facilities(amounts: pl.DataFrame, inputs: Inputs, outcome: Outcome) -> pl.DataFrame:
    """The registered facilities, and those of `amounts` that are not."""
    known = inputs.shared(registered).with_columns(registered=True)
    unknown = amounts.select(pl.col("facility_id").drop_nulls().unique()).join(known, on="facility_id", how="anti")
    outcome.find(
        unknown,
        "unknown_facility",
        "The facility is not in facilities, so its figures are in region unassigned. Add it.",
    )
    outcome.find(
        known.filter(region=UNASSIGNED),
        "unknown_region",
        'The region "{}" is not known, so the figures of the facility are in region unassigned. Give its code or name.',
        pl.col("written_region").fill_null(""),
    )
    return pl.concat([known, unknown.with_columns(region=pl.lit(UNASSIGNED), registered=False)], how="diagonal")
