"""The steps from each material's use to the quantity handled, which a plant must keep on record."""

import polars as pl

from prtr.lineage import gathered
from prtr.methods.inputs import Inputs
from prtr.methods.material_use import material_use
from prtr.methods.materials import materials
from prtr.outcome import Outcome


def staged_tables(inputs: Inputs, outcome: Outcome) -> dict[str, pl.DataFrame]:
    shares = inputs.shared(materials).contents.select("material_id", "substance", kg="mass_share")
    shares = inputs.reference.substances.roll_up(shares).group_by("material_id", "substance").agg(share=pl.sum("kg"))
    used = (
        inputs.shared(material_use)
        .group_by("year", "facility_id", "material_id", "material")
        .agg(gathered(), pl.sum("purchased_kg", "from_stock_kg", "kg"))
    )
    return {"handled_materials": used.join(shares, on="material_id")}
