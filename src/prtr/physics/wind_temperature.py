"""Film coefficients of an open basin from wind and water temperature.

Tongsoy, The Study of Mass Transfer Coefficient for Volatilization of Volatile Organic Compound (VOC) from Water Basin
(Prince of Songkla University, 2001). The liquid film was measured with toluene and the gas film with methanol.
"""

import polars as pl

from prtr.physics.two_film import REFERENCE_K

WIND_HEIGHT_M = 0.1
TOLUENE_G_MOL, METHANOL_G_MOL = 92.14, 32.04

# By their stored column in `wastewater_units`. The thesis prints kl_high_intercept as 3.38e-3 and 3.38e-6, and kg_slope
# also as 4.37e-3; these are the values that give its table 68.
PUBLISHED = {
    "kl_slope": 2.33e-6,
    "kl_intercept_m_s": 9.71e-6,
    "wind_break_m_s": 2.58,
    "kl_high_slope": 1.89e-5,
    "kl_high_intercept_m_s": -3.38e-5,
    "kl_theta": 1.072,
    "kg_slope": 4.73e-3,
    "kg_intercept_m_s": 2.25e-3,
    "kg_theta": 1.034,
}


def film_m_s(
    wind_m_s: pl.Expr,
    temperature_k: pl.Expr,
    molar_mass_g_mol: pl.Expr,
    *,
    slope: pl.Expr,
    intercept_m_s: pl.Expr,
    theta: pl.Expr,
    reference_g_mol: float,
) -> pl.Expr:
    """Either film: a line in the wind 10 cm above the water, scaled for temperature and from its reference compound."""
    at_25c = (slope * wind_m_s + intercept_m_s).clip(0)
    return at_25c * theta ** (temperature_k - REFERENCE_K) * (reference_g_mol / molar_mass_g_mol).sqrt()
