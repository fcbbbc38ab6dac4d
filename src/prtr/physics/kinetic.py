"""Volatilisation from the kinetic theory of gases.

Chao, Lee and Lee, 二層膜理論估算有機物自水中揮發之缺失與修正 (shortcomings of the two-film theory, and a correction).
The paper gives neither coefficients nor their units. Here G is in 1/s, H is dimensionless and M is in g/mol.
"""

import math

import polars as pl

from prtr.physics.constants import GAS_CONSTANT

WATER_VISCOSITY_PA_S = 1e-3  # near 20 C; any error in it is taken up by the fitted K


def escape_speed_m_s(molar_mass_g_mol: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """Knudsen's flux into a vacuum, over the concentration of the saturated vapour."""
    return (GAS_CONSTANT * temperature_k / (2 * math.pi * molar_mass_g_mol / 1000)).sqrt()


def velocity_gradient_per_s(power_w_m3: pl.Expr) -> pl.Expr:
    """The turbulence G of a stirred volume, by its definition."""
    return (power_w_m3 / WATER_VISCOSITY_PA_S).sqrt()


def alpha(
    turbulence: pl.Expr, air_water: pl.Expr, molar_mass_g_mol: pl.Expr, k: pl.Expr, p: pl.Expr, q: pl.Expr, r: pl.Expr
) -> pl.Expr:
    """Concentration at the surface over that in the bulk (equation 10)."""
    return k * turbulence**p * air_water**q * molar_mass_g_mol**r


def overall_m_s(alpha_beta: pl.Expr, air_water: pl.Expr, molar_mass_g_mol: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """K_OL: equation 9, N = alpha beta (M / 2 pi R T)^0.5 H C, over the concentration."""
    return alpha_beta * air_water * escape_speed_m_s(molar_mass_g_mol, temperature_k)


def pure_flux_kg_m2_s(beta: pl.Expr, vapour_pa: pl.Expr, molar_mass_g_mol: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """Evaporation of a pure liquid (equation 8)."""
    vapour_kg_m3 = vapour_pa * molar_mass_g_mol / 1000 / (GAS_CONSTANT * temperature_k)
    return beta * vapour_kg_m3 * escape_speed_m_s(molar_mass_g_mol, temperature_k)
