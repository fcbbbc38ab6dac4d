"""The forms of the US Toxics Release Inventory."""

from dataclasses import dataclass

import polars as pl

from prtr.schemas.common import FACILITY_ID, YEAR
from prtr.schemas.model import Column, Rule, Table, given


@dataclass(frozen=True)
class Part:
    """One amount of a form. No part includes another."""

    name: str
    meaning: str
    pathway: str
    destination: str | None = None


PARTS = (
    Part("fugitive_air", "Section 5.1.", "air"),
    Part("stack_air", "Section 5.2.", "air"),
    Part("water", "Section 5.3.", "water"),
    Part("injection", "Section 5.4: wells on the site.", "onsite_disposal", "onsite_other"),
    Part("landfill", "Section 5.5.1.", "onsite_disposal", "onsite_landfill"),
    Part("land_treatment", "Section 5.5.2.", "land", "land"),
    Part("impoundment", "Section 5.5.3.", "onsite_disposal", "onsite_impoundment"),
    Part("other_disposal", "Section 5.5.4: other releases to land.", "land", "land"),
    Part("sewage_works", "Section 6.1.", "wastewater_transfer", "offsite"),
    Part("offsite_wastewater", "Section 6.2: wastewater treatment.", "wastewater_transfer", "offsite"),
    Part("offsite_landfill", "Section 6.2: landfills.", "waste_transfer", "offsite_landfill"),
    Part("offsite_recycling", "Section 6.2: recycling.", "waste_transfer", "offsite_other"),
    Part("offsite_energy_recovery", "Section 6.2: energy recovery.", "waste_transfer", "offsite_other"),
    Part("offsite_other", "Section 6.2: all other disposal and treatment.", "waste_transfer", "offsite_other"),
)
_AMOUNTS = tuple(Column(part.name, "number", part.meaning, units=("kg",), minimum=0, maximum=1e18) for part in PARTS)

TRI_FORMS = Table(
    "tri_forms",
    "Forms of the US Toxics Release Inventory. A Basic Data File fills this table as it is published.",
    (
        FACILITY_ID,
        YEAR,
        Column("chemical_id", "id", "A CAS number or TRI category.", required=True),
        Column("chemical", "text", "The chemical's name."),
        Column("form_type", "choice", "Form A states no amounts.", choices={"R": (), "A": ()}, default="R"),
        *_AMOUNTS,
    ),
    key=("facility_id", "year", "chemical_id"),
    repeats="add",
    rules=(
        Rule(
            (pl.col("form_type") == "A") | given(*(column.stored for column in _AMOUNTS)),
            "A Form R needs at least one amount. Fill them in.",
        ),
    ),
)

TABLES = (TRI_FORMS,)
