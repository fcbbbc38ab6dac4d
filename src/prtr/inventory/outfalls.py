"""A measured outfall and a modelled train may be the same water. Unlinked, both count."""

import polars as pl

from prtr.methods.hours import SOURCE, stacks
from prtr.methods.inputs import Inputs
from prtr.methods.wastewater import EFFLUENT_FORMULA
from prtr.outcome import ESTIMATE, Basis, Outcome, stack
from prtr.schemas.wastewater import STREAMS

_SAME_WATER = ("facility_id", "year", "substance")
_CONTEST = (*_SAME_WATER, "scope", "pathway")


def staged_tables(inputs: Inputs, outcome: Outcome) -> dict[str, pl.DataFrame]:
    """Adds findings, and no table."""
    if inputs.table(STREAMS.name).is_empty():
        return {}
    is_modelled = pl.col("formula") == EFFLUENT_FORMULA
    is_measured = (pl.col("rank") <= Basis.PERIODIC_TEST.rank) & pl.col("pathway").is_in(
        ["water", "wastewater_transfer"]
    )
    rows = (
        inputs.reference.substances.roll_up(stack(outcome.estimates, ESTIMATE).filter(is_modelled | is_measured))
        .join(inputs.shared(stacks), on=SOURCE, how="left")
        .with_columns(scope=pl.coalesce("stack", "source_id"))
    )
    trains, outfalls = rows.filter(is_modelled), rows.filter(is_measured)
    unclaimed = (
        outfalls.join(trains, on=_CONTEST, how="anti")
        .group_by(_SAME_WATER)
        .agg(outfall=pl.format("{} ({})", "source_id", "pathway").unique().sort().str.join(", "))
    )
    outcome.find(
        trains.join(outfalls, on=_CONTEST, how="anti").join(unclaimed, on=_SAME_WATER),
        "outfall_not_linked",
        "The effluent of {} is modelled ({}), while {} is measured. Both count. If they are the same water, "
        "link the train to its outfall with vents_to in sources, and give both one destination.",
        *("source_id", "pathway", "outfall"),
    )
    return {}
