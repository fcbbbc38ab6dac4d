"""A clay's permeability, from a falling head or a constant head test."""

import numpy as np
import polars as pl

from prtr.fit.model import Kind, Parameter, Problem
from prtr.physics.constants import WATER_DENSITY_KG_M3
from prtr.schemas import lab
from prtr.schemas.landfills import LANDFILLS

_STANDARD_GRAVITY_M_S2 = 9.80665
_PERMEABILITY = Parameter(LANDFILLS["permeability"], np.geomspace(1e-14, 1e-1, 53).tolist())
_SECONDS = pl.col("time_h") * 3600
_CONDUCTANCE_M2_S = pl.col("permeability_m_s") * pl.col("area_m2") / pl.col("length_m")


def _falling_head(rows: pl.DataFrame) -> list[Problem]:
    """K = a L / (A t) ln(h0 / h). Where the table has no initial head, that is fitted too."""
    start = Parameter(lab.FALLING_HEAD["initial_head"], [rows.sort("time_h")["head_m"][0]])
    parameters = (_PERMEABILITY,) if rows["initial_head_m"].count() else (_PERMEABILITY, start)
    head_m = pl.col("initial_head_m") * (-_CONDUCTANCE_M2_S * _SECONDS / pl.col("standpipe_area_m2")).exp()
    return [Problem("falling_head", parameters, head_m, pl.col("head_m"), "head (m)", lab.FALLING_HEAD["time"])]


def _constant_head(rows: pl.DataFrame) -> list[Problem]:
    """Darcy's law: V = K A t h / L."""
    head_m = pl.coalesce("head_m", pl.col("pressure_pa") / (WATER_DENSITY_KG_M3 * _STANDARD_GRAVITY_M_S2))
    volume_ml = _CONDUCTANCE_M2_S * head_m * _SECONDS * 1e6
    time = lab.CONSTANT_HEAD["time"]
    return [Problem("constant_head", (_PERMEABILITY,), volume_ml, pl.col("volume_ml"), "volume (mL)", time)]


KINDS = {
    "falling-head": Kind(lab.FALLING_HEAD, (*lab.SOURCE, "run"), _falling_head, LANDFILLS, lab.SOURCE),
    "constant-head": Kind(lab.CONSTANT_HEAD, (*lab.SOURCE, "run"), _constant_head, LANDFILLS, lab.SOURCE),
}
