"""A facility's own figures, as estimates beside the computed ones."""

import polars as pl

from prtr.lineage import own_line
from prtr.methods.inputs import Inputs
from prtr.outcome import Basis, Outcome


def estimate(inputs: Inputs, outcome: Outcome) -> None:
    outcome.estimate(
        inputs.table("reported").with_columns(kg=pl.col("quantity_kg"), lineage=own_line()),
        Basis.DECLARED,
        formula="quantity_kg",
        inputs=("quantity_kg",),
        model="reported",
        citation="Declared by the facility",
    )
