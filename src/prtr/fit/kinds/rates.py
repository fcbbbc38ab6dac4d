"""A transfer coefficient, from a concentration followed over time."""

import numpy as np
import polars as pl

from prtr.fit.model import Kind, Parameter, Problem
from prtr.intake.model import Context
from prtr.schemas import lab_water as lab
from prtr.schemas.landfills import measure
from prtr.schemas.wastewater import UNITS

_RATES_PER_H = np.geomspace(1e-5, 1e3, 33).tolist()
_RUN = (*lab.UNIT, "substance", "run")
_CONDITIONS = [column.stored for column in lab.CONDITIONS]
_INITIAL = measure("initial_concentration", "mg/L", "At time 0.")
_SATURATION = measure("saturation", "mg/L", "Where dissolved oxygen levels off.")
_TIME, _MEASURED, _AT_START = pl.col("time_h"), pl.col("concentration_mg_l"), pl.col(_INITIAL.stored)


def _with_mean_conditions(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Conditions that differ at the start tell runs apart. Those that only drift during a run are averaged."""
    run = ("place", *_RUN)
    is_one_run = pl.struct(_CONDITIONS).filter(_TIME.min() == _TIME).n_unique().over(run) == 1
    return rows.with_columns(
        pl.when(is_one_run).then(pl.col(name).mean().over(run)).otherwise(name).alias(name) for name in _CONDITIONS
    )


def _decay(rows: pl.DataFrame) -> list[Problem]:
    """ln C falls in a line, whose slope is KLa = K_OL / depth."""
    start = Parameter(_INITIAL, rows["concentration_mg_l"].top_k(3).to_list())
    shallow = "Without a depth there is only KLa, which holds for the tested vessel alone."
    return [
        Problem(
            "decay",
            (Parameter(UNITS["kla"], _RATES_PER_H), start),
            _AT_START * (-pl.col("kla_per_h") * _TIME).exp(),
            _MEASURED,
            "concentration (mg/L)",
            lab.DECAY["time"],
            relative=True,
            derived=((UNITS["k_ol"], pl.col("kla_per_h") / 3600 * pl.col("depth_m")),),
            notes=() if rows["depth_m"].count() else (shallow,),
        )
    ]


def _reaeration(rows: pl.DataFrame) -> list[Problem]:
    """The shortfall from saturation decays at oxygen's KLa."""
    saturation = pl.col(_SATURATION.stored)
    parameters = (
        Parameter(UNITS["oxygen_kla"], _RATES_PER_H),
        Parameter(_SATURATION, [4, 6, 8, 10, 20]),
        Parameter(_INITIAL, [0, 2], signed=True),
    )
    oxygen = saturation - (saturation - _AT_START) * (-pl.col("oxygen_kla_per_h") * _TIME).exp()
    return [Problem("reaeration", parameters, oxygen, _MEASURED, "dissolved oxygen (mg/L)", lab.REAERATION["time"])]


KINDS = {
    "decay": Kind(
        lab.DECAY,
        (*_RUN, *_CONDITIONS),
        _decay,
        UNITS,
        lab.UNIT,
        _with_mean_conditions,
        replaces=(UNITS["k_ol"], UNITS["kla"]),
        one_of=("k_ol_m_s", "kla_per_h"),
        row_for_each="substance",
    ),
    "reaeration": Kind(lab.REAERATION, (*lab.UNIT, "run"), _reaeration, UNITS, lab.UNIT, model="oxygen_surrogate"),
}
