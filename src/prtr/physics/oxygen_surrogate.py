"""Stripping by surface aeration, scaled from the transfer of oxygen.

Hsieh, Ro and Stenstrom, Estimating Emissions of 20 VOCs. I: Surface Aeration (1993).
"""

import polars as pl

from prtr.physics.constants import ZERO_CELSIUS_K

GAS_KGA_PER_H = 126.0  # the mean of the paper's runs, in a wind of about 2 m/s
USUAL_GAS_LIQUID_RATIO = 150.0  # the average that the paper quotes from Mackay and Leinonen (1975)


def liquid_resistance_share(air_water: pl.Expr, gas_liquid_ratio: pl.Expr | float) -> pl.Expr:
    """Equation 6."""
    return 1 / (1 + 1 / (air_water * gas_liquid_ratio))


def kla_ratio(diffusivity_ratio: pl.Expr, air_water: pl.Expr, gas_liquid_ratio: pl.Expr) -> pl.Expr:
    """A substance's KLa over oxygen's (equation 11a, with n = 0.5). `diffusivity_ratio` is to oxygen, in water."""
    return diffusivity_ratio.sqrt() * liquid_resistance_share(air_water, gas_liquid_ratio)


def oxygen_warming(temperature_k: pl.Expr) -> pl.Expr:
    """Oxygen transfer over that at 20 C (WATER9: Source Code)."""
    return 1.024 ** (temperature_k - ZERO_CELSIUS_K - 20)


def oxygen_kla_per_h(power_w_m3: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """Equation 19, measured at 20 C from 30 to 250 W/m3."""
    return 0.17 * power_w_m3**0.48 * oxygen_warming(temperature_k)


def gas_liquid_ratio(power_w_m3: pl.Expr) -> pl.Expr:
    """kGa/kLa, refitted to table 3: equation 24 as printed gives 0.03 where that table has 70.8."""
    return 10 ** (2.678 - 0.397 * power_w_m3.log10())
