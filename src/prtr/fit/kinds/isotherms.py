"""Sorption isotherms and the sorption capacity, from a batch test."""

from functools import partial

import numpy as np
import polars as pl

from prtr.fit.model import Kind, Parameter, Problem
from prtr.intake.model import Context
from prtr.physics.liner import freundlich_mg_kg, langmuir_mg_kg
from prtr.schemas import lab
from prtr.schemas.landfills import LANDFILLS, SORPTION, measure

_DISSOLVED, _SORBED = pl.col("concentration_mg_l"), pl.col("sorbed_mg_kg")
_WIDE = np.geomspace(1e-4, 1e7, 23).tolist()
_MEQ_100G_PER_MG_KG = pl.col("charge") / pl.col("molar_mass_g_mol") / 10
_HIGHEST = measure("highest_sorbed", "mg/kg", "The most that a batch sorbed.")
_CAPACITY = measure("sorption_capacity", "meq/100g", "Langmuir's capacity, else the most that a batch sorbed.")
_MEASURED_CAPACITY = ((_HIGHEST, _SORBED.max()), (_CAPACITY, _SORBED.max() * _MEQ_100G_PER_MG_KG))

_MODELS = {
    "linear": ({"kd": _WIDE}, pl.col("kd_l_kg") * _DISSOLVED, _MEASURED_CAPACITY),
    "freundlich": (
        {"freundlich_k": _WIDE, "freundlich_exponent": [0.2, 0.4, 0.7, 1.0]},
        freundlich_mg_kg(_DISSOLVED, pl.col("freundlich_k_mg_kg"), pl.col("freundlich_exponent")),
        _MEASURED_CAPACITY,
    ),
    "langmuir": (
        {"langmuir_capacity": _WIDE, "langmuir_affinity": np.geomspace(1e-5, 1e4, 19).tolist()},
        langmuir_mg_kg(_DISSOLVED, pl.col("langmuir_capacity_mg_kg"), pl.col("langmuir_affinity_l_mg")),
        ((_CAPACITY, pl.col("langmuir_capacity_mg_kg") * _MEQ_100G_PER_MG_KG),),
    ),
}


def _prepare(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    """What left the solution is on the soil."""
    lost_mg = (pl.col("initial_concentration_mg_l") - _DISSOLVED) * pl.col("volume_l")
    return rows.with_columns(
        _SORBED.fill_null(lost_mg / pl.col("soil_mass_kg")),
        molar_mass_g_mol=context.reference.substances.lookup("molar_mass_g_mol"),
    )


def _pose(models: tuple[str, ...], rows: pl.DataFrame) -> list[Problem]:
    has_equivalents = rows.select(_MEQ_100G_PER_MG_KG).item(0, 0) is not None
    notes = () if has_equivalents else ("For the capacity in meq/100g, give the substance and its charge.",)
    return [
        Problem(
            model,
            tuple(Parameter(LANDFILLS[name], starts) for name, starts in parameters.items()),
            predicted,
            _SORBED,
            "sorbed (mg/kg)",
            lab.BATCH["concentration"],
            derived=derived,
            notes=notes,
        )
        for model, (parameters, predicted, derived) in _MODELS.items()
        if model in models
    ]


KINDS = {
    name: Kind(lab.BATCH, (*lab.SOLUTE, "run"), partial(_pose, models), LANDFILLS, lab.SOLUTE, _prepare, SORPTION)
    for name, models in {"isotherm": tuple(_MODELS), **{model: (model,) for model in _MODELS}}.items()
}
