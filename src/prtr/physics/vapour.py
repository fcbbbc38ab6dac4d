"""A liquid's vapour, and what carries it away."""

import polars as pl

from prtr.physics.constants import GAS_CONSTANT, ZERO_CELSIUS_K

MMHG_PA = 133.322387415  # NIST SP 811


def antoine_pa(a: pl.Expr, b: pl.Expr, c: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """Antoine's equation, with constants for mmHg and Celsius (AP-42 section 7.1). It falls to 0 at its pole."""
    return MMHG_PA * pl.lit(10.0).pow(a - b / (temperature_k - ZERO_CELSIUS_K + c).clip(1e-9))


def vapour_kg(partial_pa: pl.Expr, molar_mass_g_mol: pl.Expr, volume_m3: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """The mass of one vapour in a volume of gas, by the ideal gas law."""
    return partial_pa * volume_m3 / (GAS_CONSTANT * temperature_k) * molar_mass_g_mol / 1000
