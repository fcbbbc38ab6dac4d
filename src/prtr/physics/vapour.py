"""A liquid's vapour, and what carries it away."""

import polars as pl

from prtr.physics.constants import GAS_CONSTANT, ZERO_CELSIUS_K
from prtr.physics.customary import FOOT_M, MMHG_PA, POUND_KG, PSI_PA, RANKINE_PER_K


def antoine_pa(a: pl.Expr, b: pl.Expr, c: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """Antoine's equation, with constants for mmHg and Celsius (AP-42 section 7.1). It falls to 0 at its pole."""
    return MMHG_PA * pl.lit(10.0).pow(a - b / (temperature_k - ZERO_CELSIUS_K + c).clip(1e-9))


def vapour_kg(partial_pa: pl.Expr, molar_mass_g_mol: pl.Expr, volume_m3: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """The mass of one vapour in a volume of gas, by the ideal gas law."""
    return partial_pa * volume_m3 / (GAS_CONSTANT * temperature_k) * molar_mass_g_mol / 1000


def refined_stock_constants(rvp_psi: pl.Expr, slope: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
    """A and B of a refined petroleum stock, from its RVP and distillation slope (AP-42 section 7.1)."""
    root = slope.sqrt()
    return (
        15.64 - 1.854 * root - (0.8742 - 0.3280 * root) * rvp_psi.log(),
        8742 - 1042 * root - (1049 - 179.4 * root) * rvp_psi.log(),
    )


def crude_constants(rvp_psi: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
    """A and B of a crude oil (AP-42 section 7.1)."""
    return 12.82 - 0.9672 * rvp_psi.log(), 7261 - 1216 * rvp_psi.log()


def stock_pa(a: pl.Expr, b: pl.Expr, temperature_k: pl.Expr) -> pl.Expr:
    """A petroleum stock's true vapour pressure; its constants are for psia and Rankine (AP-42 section 7.1)."""
    return PSI_PA * (a - b / (temperature_k * RANKINE_PER_K)).exp()


def gasoline_vapour_g_mol(rvp_psi: pl.Expr) -> pl.Expr:
    """Interpolated among AP-42's gasolines: 68 at RVP 7, 66 at RVP 10 and 62 at RVP 13."""
    return 68 - (rvp_psi.clip(7, 10) - 7) * 2 / 3 - (rvp_psi.clip(10, 13) - 10) * 4 / 3


def heating_vented_mol(
    headspace_m3: pl.Expr, vessel_pa: pl.Expr, start_k: pl.Expr, end_k: pl.Expr, start_pa: pl.Expr, end_pa: pl.Expr
) -> pl.Expr:
    """Moles of vapour that leave a vented vessel as it warms (Thai PRTR manual, section 4.2.8, case 3)."""
    start_mol_pa, end_mol_pa = (headspace_m3 / (GAS_CONSTANT * kelvin) for kelvin in (start_k, end_k))
    mean_mol = vessel_pa * (start_mol_pa + end_mol_pa) / 2
    swept_mol = mean_mol * ((end_pa - start_pa) / (vessel_pa - end_pa)).log1p()
    return (swept_mol - (end_pa * end_mol_pa - start_pa * start_mol_pa)).clip(0)


def pool_evaporation_kg_min(
    wind_m_s: pl.Expr, molar_mass_g_mol: pl.Expr, area_m2: pl.Expr, partial_pa: pl.Expr, temperature_k: pl.Expr
) -> pl.Expr:
    """Evaporation from a pool (Thai PRTR manual, section 4.2.7, with the constant that its result implies)."""
    transfer = 0.284 * wind_m_s.pow(0.78) * molar_mass_g_mol.pow(2 / 3)
    return POUND_KG * transfer * (area_m2 / FOOT_M**2) * (partial_pa / MMHG_PA) / (82.05 * temperature_k)
