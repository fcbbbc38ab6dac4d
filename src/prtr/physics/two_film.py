"""Transfer across a liquid film and a gas film in series, and how its properties follow temperature."""

import polars as pl

from prtr.physics.constants import ATMOSPHERE_PA, GAS_CONSTANT, ZERO_CELSIUS_K

REFERENCE_K = ZERO_CELSIUS_K + 25
OXYGEN_DIFFUSIVITY_CM2_S = 2.4e-5  # in water at 25 C (WATER9: Source Code)


def henry_at(henry_25c: pl.Expr, slope_k: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """Van 't Hoff's equation. The slope is -d ln H / d(1/T), positive where volatility grows with warmth."""
    return henry_25c * (slope_k * (1 / REFERENCE_K - 1 / temperature_k)).exp()


def air_water_ratio(henry_atm_m3_mol: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """The dimensionless Henry constant: concentration in air over that in water, at equilibrium."""
    return henry_atm_m3_mol * ATMOSPHERE_PA / (GAS_CONSTANT * temperature_k)


def overall_m_s(liquid_m_s: pl.Expr, gas_m_s: pl.Expr, air_water: pl.Expr) -> pl.Expr:
    """K_OL: the two resistances add (AP-42 section 4.3)."""
    return 1 / (1 / liquid_m_s + 1 / (air_water * gas_m_s))


def water_diffusivity_at(at_25c: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """WATER9: Source Code."""
    return at_25c * temperature_k / REFERENCE_K


def air_diffusivity_at(at_25c: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """WATER9: Source Code."""
    return at_25c * (temperature_k / REFERENCE_K) ** 1.75


def estimated_water_diffusivity_cm2_s(molar_mass_g_mol: pl.Expr, density_g_cm3: pl.Expr) -> pl.Expr:
    """At 25 C, for a substance with no measured value (WATER9: Source Code)."""
    return 1.518e-4 * (molar_mass_g_mol / density_g_cm3) ** -0.6


def estimated_air_diffusivity_cm2_s(molar_mass_g_mol: pl.Expr, density_g_cm3: pl.Expr) -> pl.Expr:
    """At 25 C, for a substance with no measured value (WATER9: Source Code)."""
    heavy = (1 - 1.5e-5 * molar_mass_g_mol**2).clip(0.4)
    size = ((molar_mass_g_mol / (2.5 * density_g_cm3)) ** 0.333 + 1.8) ** 2
    return pl.lit(0.00229 * 298.16**1.5) * (0.034 + 1 / molar_mass_g_mol).sqrt() * heavy / size


def wind_at_m_s(wind_m_s: pl.Expr, measured_at_m: pl.Expr | float, wanted_at_m: float) -> pl.Expr:
    """The 1/7 power law."""
    return wind_m_s * (pl.lit(wanted_at_m) / measured_at_m) ** (1 / 7)
