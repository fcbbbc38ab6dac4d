"""Losses from storage tanks (AP-42 section 7.1), in its units: ft, lb, psia, Rankine, bbl, mph and Btu/ft2/day."""

import math
from typing import NamedTuple

import polars as pl

GAS_CONSTANT_PSIA_FT3 = 10.731  # per lbmol and degree Rankine
USUAL_VENT_PSIG = 0.03


class Exposure(NamedTuple):
    """The day that a tank stands in. `roof_sun` and `shell_sun` are absorptance times insolation."""

    air_r: pl.Expr
    air_range_r: pl.Expr
    roof_sun: pl.Expr
    shell_sun: pl.Expr
    height_ratio: pl.Expr  # shell height over diameter

    @property
    def sun(self) -> pl.Expr:
        return (self.roof_sun + self.shell_sun) / 2


class Temperatures(NamedTuple):
    surface_r: pl.Expr
    vapour_r: pl.Expr
    vapour_range_r: pl.Expr


def bulk_2006_r(year_air_r: pl.Expr, absorptance: pl.Expr) -> pl.Expr:
    return year_air_r + 6 * absorptance - 1


def temperatures_2006(day: Exposure, bulk_r: pl.Expr) -> Temperatures:
    surface = 0.44 * day.air_r + 0.56 * bulk_r + 0.0079 * day.sun
    return Temperatures(surface, surface, 0.72 * day.air_range_r + 0.028 * day.sun)


def bulk_2020_r(day: Exposure) -> pl.Expr:
    return day.air_r + 0.003 * day.shell_sun


def open_roof_bulk_2020_r(day: Exposure, is_double_deck: pl.Expr) -> pl.Expr:
    shell, ratio = 0.485 * day.height_ratio * day.shell_sun, day.height_ratio
    double_deck = (0.39 * day.roof_sun + shell) / (170 * ratio + 45)
    return day.air_r + pl.when(is_double_deck).then(double_deck).otherwise(
        (0.71 * day.roof_sun + shell) / (170 * ratio + 57)
    )


def fixed_roof_2020(day: Exposure, bulk_r: pl.Expr) -> Temperatures:
    h = 2.2 * day.height_ratio + 1.9
    sun = 0.021 * day.roof_sun + 0.013 * day.height_ratio * day.shell_sun
    return Temperatures(
        (0.5 - 0.4 / h) * day.air_r + (0.5 + 0.4 / h) * bulk_r + sun / (2 * h),
        ((h - 0.8) * day.air_r + 0.8 * bulk_r + sun) / h,
        (1 - 0.8 / h) * day.air_range_r + 2 * sun / h,
    )


def fixed_roof_2020_short(day: Exposure, bulk_r: pl.Expr) -> Temperatures:
    """The same, rounded, for a height of half the diameter and one paint."""
    return Temperatures(
        0.4 * day.air_r + 0.6 * bulk_r + 0.005 * day.sun,
        0.7 * day.air_r + 0.3 * bulk_r + 0.009 * day.sun,
        0.7 * day.air_range_r + 0.02 * day.sun,
    )


def insulated_shell_2020(day: Exposure, bulk_r: pl.Expr) -> Temperatures:
    return Temperatures(
        0.3 * day.air_r + 0.7 * bulk_r + 0.005 * day.roof_sun,
        0.6 * day.air_r + 0.4 * bulk_r + 0.01 * day.roof_sun,
        0.6 * day.air_range_r + 0.02 * day.roof_sun,
    )


def covered_deck_surface_2020_r(day: Exposure, bulk_r: pl.Expr) -> pl.Expr:
    """Under an internal or domed floating roof."""
    ratio = day.height_ratio
    sun = 0.027 * day.roof_sun + 0.017 * ratio * day.shell_sun
    return ((2.86 * ratio + 1.43) * day.air_r + (3.52 * ratio + 3.79) * bulk_r + sun) / (6.38 * ratio + 5.22)


def open_deck_surface_2020_r(day: Exposure, bulk_r: pl.Expr, is_double_deck: pl.Expr) -> pl.Expr:
    double_deck = 0.3 * day.air_r + 0.7 * bulk_r + 0.009 * day.roof_sun
    return pl.when(is_double_deck).then(double_deck).otherwise(0.7 * day.air_r + 0.3 * bulk_r + 0.008 * day.roof_sun)


def circle_area(diameter: pl.Expr) -> pl.Expr:
    return math.pi / 4 * diameter**2


def upright_equivalent(diameter: pl.Expr, length: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
    """The diameter and height of the upright tank that has a horizontal one's volume and half-full surface."""
    return (length * diameter / (math.pi / 4)).sqrt(), math.pi / 4 * diameter


def dome_height(dome_radius: pl.Expr, shell_radius: pl.Expr) -> pl.Expr:
    return dome_radius - (dome_radius**2 - shell_radius**2).clip(0).sqrt()


def dome_outage(height: pl.Expr, shell_radius: pl.Expr) -> pl.Expr:
    """The height of shell that holds as much as the dome."""
    return height * (1 / 2 + (height / shell_radius) ** 2 / 6)


def vapour_lb_ft3(molar_mass: pl.Expr, vapour_psia: pl.Expr, temperature_r: pl.Expr) -> pl.Expr:
    return molar_mass * vapour_psia / (GAS_CONSTANT_PSIA_FT3 * temperature_r)


def expansion_factor(
    vapour_range_r: pl.Expr, surface_r: pl.Expr, swing_psi: pl.Expr, vent_range_psi: pl.Expr, air_psia: pl.Expr
) -> pl.Expr:
    """KE. `air_psia` is the atmosphere less the vapour pressure, and `swing_psi` that pressure's daily range."""
    return (vapour_range_r / surface_r + (swing_psi - vent_range_psi) / air_psia).clip(0, 1)


def vented_saturation_factor(vapour_psia: pl.Expr, outage_ft: pl.Expr) -> pl.Expr:
    """KS."""
    return 1 / (1 + 0.053 * vapour_psia * outage_ft)


def turnover_factor(turnovers: pl.Expr) -> pl.Expr:
    """KN."""
    return pl.when(turnovers > 36).then((180 + turnovers) / (6 * turnovers)).otherwise(1.0)


def vent_factor(turnover: pl.Expr, vent_psig: pl.Expr, atmosphere_psia: pl.Expr, vapour_psia: pl.Expr) -> pl.Expr:
    """KB, for a vapour space that is normally at atmospheric pressure."""
    holds_back = (vent_psig > USUAL_VENT_PSIG * (1 + 1e-6)) & (
        turnover * (vent_psig + atmosphere_psia) > atmosphere_psia
    )
    held = (atmosphere_psia / turnover - vapour_psia) / (vent_psig + atmosphere_psia - vapour_psia)
    return pl.when(holds_back).then(held).otherwise(1.0)


def pressure_function(vapour_psia: pl.Expr, atmosphere_psia: pl.Expr) -> pl.Expr:
    """P*."""
    ratio = vapour_psia / atmosphere_psia
    return ratio / (1 + (1 - ratio).sqrt()) ** 2


def wind_loss_factor(still: pl.Expr, windy: pl.Expr, exponent: pl.Expr, wind_mph: pl.Expr) -> pl.Expr:
    """A rim seal's or a fitting's loss factor."""
    return still + pl.when(wind_mph > 0).then(windy * wind_mph.pow(exponent)).otherwise(0.0)


def withdrawal_lb(
    throughput_bbl: pl.Expr, clingage: pl.Expr, liquid_lb_gal: pl.Expr, diameter_ft: pl.Expr, columns_ft: pl.Expr
) -> pl.Expr:
    """What clings to the shell and columns as the roof falls. `columns_ft` is the sum of their diameters."""
    return 0.943 * throughput_bbl * clingage * liquid_lb_gal / diameter_ft * (1 + columns_ft / diameter_ft)


def typical_legs(diameter_ft: pl.Expr) -> pl.Expr:
    """40 CFR 63 subpart G, table 27."""
    return 5 + diameter_ft / 10 + diameter_ft**2 / 600


def typical_stub_drains(diameter_ft: pl.Expr) -> pl.Expr:
    """40 CFR 63 subpart G, table 27."""
    return diameter_ft**2 / 125
