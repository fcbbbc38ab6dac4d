"""The coefficients of the mass transfer models, from measured K_OL or KLa of several compounds and conditions."""

import numpy as np
import polars as pl

from prtr.fit.model import Kind, Parameter, Problem
from prtr.intake.model import Context
from prtr.physics import kinetic, two_film
from prtr.physics.oxygen_surrogate import kla_ratio
from prtr.schemas import lab_water as lab
from prtr.schemas.model import Rule, given
from prtr.schemas.wastewater import UNITS

AIR_WATER, MOLAR_MASS, TEMPERATURE = pl.col("air_water_ratio"), pl.col("molar_mass_g_mol"), pl.col("temperature_k")
_HAS_MOLAR_MASS = Rule(given("molar_mass_g_mol"), "The substance's molar mass is not known. Give molar_mass.")
HAS_PROPERTIES = (
    _HAS_MOLAR_MASS,
    Rule(AIR_WATER.fill_null(0) > 0, "The substance's volatility is not known. Give henry_constant and henry_slope."),
)
_PROPERTIES = ("henry_constant_atm_m3_mol", "henry_slope_k", "water_diffusivity_cm2_s")


def _with_molar_mass(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    return rows.with_columns(MOLAR_MASS.fill_null(context.reference.substances.lookup("molar_mass_g_mol")))


def with_properties(rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    """What a row leaves blank is what a run would take."""
    known = context.reference.table("water_properties", ["substance"], dict.fromkeys(_PROPERTIES, pl.Float64))
    names = context.reference.substances.resolved(known, "substance", "water_properties")
    known = known.group_by(names).agg(pl.col(_PROPERTIES).drop_nulls().last())
    rows = rows.join(known, on="substance", how="left", maintain_order="left")
    henry_25c, slope, diffusivity = (pl.coalesce(name, f"{name}_right") for name in _PROPERTIES)
    slope = pl.when((TEMPERATURE - two_film.REFERENCE_K).abs() < 1).then(slope.fill_null(0)).otherwise(slope)
    return _with_molar_mass(rows, context).with_columns(
        AIR_WATER.fill_null(two_film.air_water_ratio(two_film.henry_at(henry_25c, slope, TEMPERATURE), TEMPERATURE)),
        pl.col("diffusivity_ratio").fill_null(diffusivity / two_film.OXYGEN_DIFFUSIVITY_CM2_S),
        pl.col("turbulence_per_s").fill_null(kinetic.velocity_gradient_per_s(pl.col("power_density_w_m3"))),
        pl.col("k_ol_m_s").fill_null(pl.col("kla_per_h") / 3600 * pl.col("depth_m")),
        pl.col("kla_per_h").fill_null(pl.col("k_ol_m_s") * 3600 / pl.col("depth_m")),
    )


def _gas_liquid_ratio(rows: pl.DataFrame) -> list[Problem]:
    """The less volatile a compound, the more the gas film slows it. Oxygen's KLa is fitted too if it is not given."""
    parameters: tuple[Parameter, ...] = (Parameter(UNITS["gas_liquid_ratio"], [3, 10, 30, 100, 300]),)
    if not (is_measured := rows["oxygen_kla_per_h"].count()):
        parameters += (Parameter(UNITS["oxygen_kla"], np.geomspace(1e-3, 1e3, 13).tolist()),)
    kla = pl.col("oxygen_kla_per_h") * kla_ratio(pl.col("diffusivity_ratio"), AIR_WATER, pl.col("gas_liquid_ratio"))
    return [
        Problem(
            "gas_liquid_ratio",
            parameters,
            kla,
            pl.col("kla_per_h"),
            "KLa (1/h)",
            relative=True,
            derived=((UNITS["oxygen_kla"], pl.col("oxygen_kla_per_h")),) if is_measured else (),
            left_out_by="substance",
        )
    ]


def _kinetic(rows: pl.DataFrame) -> list[Problem]:
    """An exponent that the measurements cannot show stays blank, which a run takes as 0."""
    compounds = rows["substance"].n_unique()
    starts = {"p": 0.5} if rows["turbulence_per_s"].drop_nulls().n_unique() > 1 else {}
    starts |= ({"q": -0.75} if compounds > 1 else {}) | ({"r": -0.5} if compounds > 3 else {})
    p, q, r = (pl.col(f"kinetic_{name}") if name in starts else pl.lit(0.0) for name in "pqr")
    turbulence = pl.col("turbulence_per_s") if "p" in starts else pl.lit(1.0)
    alpha_beta = kinetic.alpha(turbulence, AIR_WATER, MOLAR_MASS, pl.col("kinetic_k"), p, q, r)
    needs = {"p": "two levels of turbulence", "q": "two compounds", "r": "four compounds"}
    return [
        Problem(
            "kinetic",
            (
                Parameter(UNITS["kinetic_k"], np.geomspace(1e-12, 1, 13).tolist()),
                *(Parameter(UNITS[f"kinetic_{name}"], [start], signed=True) for name, start in starts.items()),
            ),
            kinetic.overall_m_s(alpha_beta, AIR_WATER, MOLAR_MASS, TEMPERATURE),
            pl.col("k_ol_m_s"),
            "K_OL (m/s)",
            relative=True,
            left_out_by="substance",
            notes=tuple(
                f"kinetic_{name} takes {need} to fit, and stays 0. The result holds only for what was tested."
                for name, need in needs.items()
                if name not in starts
            ),
        )
    ]


def _evaporation(rows: pl.DataFrame) -> list[Problem]:
    beta = Parameter(UNITS["kinetic_beta"], np.geomspace(1e-9, 1, 19).tolist())
    flux = kinetic.pure_flux_kg_m2_s(pl.col("kinetic_beta"), pl.col("vapour_pressure_pa"), MOLAR_MASS, TEMPERATURE)
    lost_g = flux * pl.col("area_m2") * pl.col("time_h") * 3600 * 1000
    return [Problem("evaporation", (beta,), lost_g, pl.col("mass_lost_g"), "mass lost (g)", lab.EVAPORATION["time"])]


_KINETIC_COLUMNS = tuple(column for column in UNITS.columns if column.name.startswith("kinetic_"))
KINDS = {
    "gas-liquid-ratio": Kind(
        lab.GAS_LIQUID_RATIO,
        (*lab.UNIT, "power_density_w_m3", "turbulence_per_s", "oxygen_kla_per_h"),
        _gas_liquid_ratio,
        UNITS,
        lab.UNIT,
        with_properties,
        rules=(
            *HAS_PROPERTIES,
            Rule(given("diffusivity_ratio"), "The substance's diffusivity is not known. Give water_diffusivity."),
        ),
        model="oxygen_surrogate",
    ),
    "kinetic": Kind(
        lab.KINETIC,
        lab.UNIT,
        _kinetic,
        UNITS,
        lab.UNIT,
        with_properties,
        _KINETIC_COLUMNS,
        rules=(
            *HAS_PROPERTIES,
            Rule(
                given("turbulence_per_s") | pl.col("turbulence_per_s").is_null().all().over(lab.UNIT),
                "turbulence is blank, though other rows have one. Give it, or power_density.",
            ),
        ),
        model="kinetic",
    ),
    "evaporation": Kind(
        lab.EVAPORATION,
        (*lab.UNIT, "run"),
        _evaporation,
        UNITS,
        lab.UNIT,
        _with_molar_mass,
        _KINETIC_COLUMNS,
        rules=(_HAS_MOLAR_MASS,),
        model="kinetic",
    ),
}
