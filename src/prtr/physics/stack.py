"""Bringing a gas concentration and a gas flow to one basis (Thai PRTR manual, section 4.2.1).

The common basis is the mole of dry gas, which has no temperature or pressure of its own.
"""

import polars as pl

from prtr.physics.constants import AIR_O2_FRACTION, ATMOSPHERE_PA, GAS_CONSTANT


def normal_mol_m3(normal_temperature_k: pl.Expr) -> pl.Expr:
    """Moles in a normal cubic metre: dry ideal gas at 1 atm."""
    return ATMOSPHERE_PA / (GAS_CONSTANT * normal_temperature_k)


def stack_dry_mol_m3(temperature_k: pl.Expr, pressure_pa: pl.Expr, moisture: pl.Expr) -> pl.Expr:
    """Moles of dry gas in a cubic metre of gas as it is in the stack."""
    return pressure_pa / (GAS_CONSTANT * temperature_k) * (1 - moisture)


def undo_o2_correction(o2: pl.Expr, o2_reference: pl.Expr) -> pl.Expr:
    """What turns a concentration stated at a reference oxygen level back into the measured one."""
    return (AIR_O2_FRACTION - o2) / (AIR_O2_FRACTION - o2_reference)
